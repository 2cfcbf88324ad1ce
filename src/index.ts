export type {
  Handler,
  HandlerAnswer,
  HandlerContext,
  HandlerSocket,
  HandlerState,
  Handlers,
} from './features/handlers/types.ts';
export * from './library/client.ts';
export {
  createMock,
  createProxy,
  type MockOptions,
  type ProxyOptions,
  type Server,
  type Spec,
} from './library/create.ts';
