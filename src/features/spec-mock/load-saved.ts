import { lazy } from '../../base/memo.ts';

/** Only a collection has saved calls, so a mock of a spec never loads their code. */
export const loadSavedAnswers = lazy(() => import('./saved/answers.ts'));
