/** The NATS client. The versions stand here, because an import by URL does not see our import map. */

export {
  AuthorizationError,
  ClosedConnectionError,
  connect,
  type ConnectionOptions,
  credsAuthenticator,
  headers,
  type NatsConnection,
  PermissionViolationError,
  RequestError,
  type Subscription,
  TimeoutError,
} from "npm:@nats-io/transport-node@3.4.0";
export {
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  jetstreamManager,
  type StoredMsg,
  type StreamState,
} from "npm:@nats-io/jetstream@3.4.0";
export { type KV, Kvm } from "npm:@nats-io/kv@3.4.0";
