import type { FeatureContext } from '../../../core/pipeline/feature.ts';
import type { StubEngine } from '../engine.ts';

/** What the admin routes of the stubs are given. */
export interface StubAdminContext
  extends FeatureContext<{ requestJournal: boolean; rootDir?: string }> {
  stubs: StubEngine;
}
