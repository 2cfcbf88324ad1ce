import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import { createCallbackSender } from './callbacks.ts';

/** Sends the callbacks and webhooks that the spec describes. */
export function createCallbacks(context: FeatureContext): Feature {
  return {
    observe: createCallbackSender(context.outgoing, context.log),
    admin: async (app) => (await import('./admin.ts')).addWebhookRoutes(app, context),
  };
}
