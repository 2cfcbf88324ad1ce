import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import type { MockOptions } from '../../core/replies/composer.ts';
import { refusalResponder } from './refusal.ts';
import { examplesResponder } from './responder.ts';

/** Answers any documented operation, from its examples or its schemas. */
export async function createSpecMock(
  context: FeatureContext<MockOptions & { fallback: boolean }>,
): Promise<Feature> {
  const { composer, options, isProxy } = context;
  const mayAnswer = !isProxy || options.fallback;
  if (options.dynamic && mayAnswer) await composer.loadVocabulary();
  return {
    responders: [examplesResponder(composer, options)],
    admin: async (app) => (await import('./admin.ts')).addContractRoutes(app, context),
  };
}

/** Refuses invalid requests. A mock does so as the operation documents it, and a proxy with a problem document. */
export function createRefusals({ composer, isProxy }: FeatureContext): Feature {
  return { responders: [refusalResponder(isProxy ? undefined : composer)] };
}
