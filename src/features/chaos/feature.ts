import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import { createReplies } from '../../core/replies/create-replies.ts';
import { type ChaosOptions, chaosResponder } from './responder.ts';
import { CHAOS } from './rules.ts';

/** Delays requests and makes them fail on demand. */
export function createChaos(context: FeatureContext<ChaosOptions>): Feature {
  const { store, composer, options } = context;
  return {
    responders: [chaosResponder(store, createReplies(composer), options)],
    admin: async (app) => (await import('./admin.ts')).addChaosRoutes(app, context),
    reset: (sandbox) => store.write(sandbox, (draft) => draft.clear(CHAOS)),
  };
}
