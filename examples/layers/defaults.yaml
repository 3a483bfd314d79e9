server:
  host: localhost
  port: 8080
logLevel: info
plugins: [log]
