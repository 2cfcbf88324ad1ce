import { decodeUtf8 } from '../../base/bytes.ts';
import { describeSource } from '../../base/source.ts';
import { bodyBytes, NO_BODY } from '../../core/http/message.ts';
import type { Admin } from '../../core/pipeline/admin.ts';
import { readOperationRequest, sendJson } from '../../core/pipeline/admin.ts';
import type { FeatureContext } from '../../core/pipeline/feature.ts';
import { fillBody } from '../../core/replies/fill.ts';
import { sampleRequest } from '../../core/replies/sample-request.ts';
/** Lists and describes the contract's operations, and generates bodies for them. */
export function addContractRoutes(app: Admin, { contract }: FeatureContext): void {
  app.get('/operations', (context) => {
    const operations = contract().operations.map(
      ({ name, method, path, operationId, summary, deprecated }) => ({
        name,
        method,
        path,
        operationId,
        summary,
        deprecated,
      }),
    );
    return sendJson(context, {
      title: contract()
        .apis.map(({ title }) => title)
        .join(', '),
      operations,
    });
  });
  app.post('/operations/describe', async (context) => {
    const [operation] = await readOperationRequest(context, contract(), []);
    const { method, target, headers, body } = sampleRequest(operation, {
      inventsCredentials: true,
      basePath: operation.basePaths[0],
    });
    const responses = operation.details().responses.map(({ status, content }) => ({
      status,
      examples: [
        ...new Set(content.flatMap(({ examples }) => examples.flatMap(({ name }) => name ?? []))),
      ],
    }));
    return sendJson(context, {
      spec: describeSource(operation.source),
      request: { method, target, headers, body: decodeUtf8(bodyBytes(body) ?? NO_BODY) },
      responses,
    });
  });
  app.post('/operations/generate', async (context) => {
    const [operation, fields] = await readOperationRequest(context, contract(), [
      'status',
      'partial',
      'seed',
    ]);
    return sendJson(
      context,
      fillBody(
        operation,
        fields.number('status', 200, 599),
        fields.value.partial,
        String(fields.value.seed ?? ''),
      ) ?? null,
    );
  });
}
