// The main module of handlebars sets globals when it loads, which a library must not do.
// Any release may move this private path, so package.json pins the version.
declare module 'handlebars/dist/cjs/handlebars/compiler/base.js' {
  export { parse, parseWithoutProcessing } from 'handlebars';
}
