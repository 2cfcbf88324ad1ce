import { NET_FORMAT } from '../../net-files.ts';
import type { StubFormat } from '../format.ts';
import { registerFormat } from '../formats.ts';
import { compileNetMapping } from './compile.ts';
import { NET_DIALECT } from './templates/dialect.ts';
import { createModel } from './templates/model.ts';

const wireMockNet: StubFormat = {
  name: NET_FORMAT,
  compile: compileNetMapping,
  dialect: NET_DIALECT,
  createTemplateModel: ({ view }) => createModel(view, {}),
};

export const registerWireMockNet = (): void => registerFormat(wireMockNet);
