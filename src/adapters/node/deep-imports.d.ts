// The main module of undici sets globals when it loads, which a library must not do.
// Any release may move these private paths, so package.json pins the version.
declare module 'undici/lib/dispatcher/pool.js' {
  export { Pool as default } from 'undici';
}
declare module 'undici/lib/core/connect.js' {
  export { buildConnector as default } from 'undici';
}
