import { refuseNewerFormat } from '../../../../base/documents/format-version.ts';
import { asObject } from '../../../../base/json.ts';
import { DOCUMENT_HELPERS } from '../../templates/document-helpers.ts';
import { LOGIC_HELPERS } from '../../templates/logic-helpers.ts';
import { createJavaDialect } from '../../templates/render.ts';
import { TEXT_HELPERS } from '../../templates/text-helpers.ts';
import type { FileFormat } from '../format.ts';
import { compileMapping } from './compile.ts';
import { parseMappings } from './mapping-text.ts';
import { createTemplateModel } from './template-model.ts';

/** The highest `metadata.apimock.version` that can be read. */
const STUB_VERSION = 1;

export const wireMock: FileFormat = {
  name: 'wiremock',
  // Every field of a mapping is optional, so there is nothing to recognize it by.
  detect: () => true,
  read(file, createId) {
    const { name } = file.document;
    return parseMappings(file, createId).map(({ row, path, line }) => {
      const { version } = asObject(asObject(row.mapping.metadata).apimock);
      refuseNewerFormat(name, 'a stub', version, STUB_VERSION);
      return { row: { ...row, place: { file: name, line } }, path };
    });
  },
  compile: compileMapping,
  dialect: createJavaDialect(
    new Map(Object.entries({ ...LOGIC_HELPERS, ...TEXT_HELPERS, ...DOCUMENT_HELPERS })),
  ),
  createTemplateModel,
};
