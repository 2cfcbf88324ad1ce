// The main modules of these two set globals when they load, which a library must not do.
declare module 'undici/lib/dispatcher/pool.js' {
  export { Pool as default } from 'undici';
}
declare module 'handlebars/dist/cjs/handlebars/compiler/base.js' {
  export { parseWithoutProcessing } from 'handlebars';
}
