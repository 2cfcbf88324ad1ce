// The main modules of undici and handlebars set globals when they load, which a library must not do.
// Any release may move these private paths, so package.json pins both versions.
declare module 'undici/lib/dispatcher/pool.js' {
  export { Pool as default } from 'undici';
}
declare module 'undici/lib/core/connect.js' {
  export { buildConnector as default } from 'undici';
}
declare module 'handlebars/dist/cjs/handlebars/compiler/base.js' {
  export { parseWithoutProcessing } from 'handlebars';
}
