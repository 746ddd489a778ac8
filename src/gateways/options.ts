export interface GatewayOptions {
  /** Whether someone who is not signed in may connect. Default: only in an app that has no `UserSource`. */
  visitors?: boolean;
}
