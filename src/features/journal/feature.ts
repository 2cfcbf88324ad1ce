import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import { journalWriter } from './writer.ts';

/** Keeps the latest exchanges, for verification and for the dashboard. */
export function createJournal(context: FeatureContext<{ requestJournal: boolean }>): Feature {
  const { store, isProxy, options } = context;
  return {
    observe: options.requestJournal ? journalWriter(store, isProxy) : undefined,
    admin: async (app) => (await import('./admin.ts')).addTrafficRoutes(app, context),
    reset: (sandbox) => store.removeEntries(sandbox),
  };
}
