populate :server => [:tls, :port => 8080]
populate :server => [:port => 9090], :tags => ["blue", "café"]
