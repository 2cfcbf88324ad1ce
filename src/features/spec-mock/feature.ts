import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import type { MockOptions } from '../../core/replies/composer.ts';
import { warnOfMismatches } from './mismatches.ts';
import { refusalResponder } from './refusal.ts';
import { examplesResponder } from './responder.ts';

/** Answers any documented operation, from its examples or its schemas. */
export async function createSpecMock(
  context: FeatureContext<MockOptions & { fallback: boolean }>,
): Promise<Feature> {
  const { composer, options, isProxy, log } = context;
  // A proxy answers from the spec only with `--fallback`, so otherwise it needs no random data.
  const mayAnswer = !isProxy || options.fallback;
  if (options.dynamic && mayAnswer) await composer.loadVocabulary();
  await warnOfMismatches(context.contract(), log);
  return {
    reload: (contract) => warnOfMismatches(contract, log),
    responders: [examplesResponder(composer, options)],
    admin: async (app) => (await import('./admin.ts')).addContractRoutes(app, context),
  };
}

/**
 * Rejects invalid requests. A mock replies with the error that the operation documents, and a
 * proxy replies with a problem document.
 */
export function createRefusals({ composer, isProxy }: FeatureContext): Feature {
  return { responders: [refusalResponder(isProxy ? undefined : composer)] };
}
