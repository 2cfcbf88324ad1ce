import type { Fields } from '../../../../base/fields.ts';
import type { Draft, State } from '../../../../core/store/store.ts';
import { FORMAT_STATE } from '../../tables.ts';
import { readText } from './scalars.ts';

/** A mapping's part in a scenario. An undefined state is the start. */
export interface ScenarioStep {
  name: string;
  required?: string;
  next?: string;
  times: number;
}

/** This is stored, and the admin API shows it as it is. */
export interface ScenarioState {
  NextState: string | null;
  Started: boolean;
  Finished: boolean;
  Counter: number;
}

const KEY_PREFIX = 'wiremock-net scenario ';
const START: ScenarioState = { NextState: null, Started: false, Finished: false, Counter: 0 };

export function readScenarioStep(mapping: Fields): ScenarioStep | undefined {
  const name = readText(mapping, 'Scenario');
  if (name === undefined) return undefined;
  const required = readText(mapping, 'WhenStateIs') || undefined;
  const next = readText(mapping, 'SetStateTo') || undefined;
  const times = next === undefined ? 1 : (mapping.number('TimesInSameState') ?? 1);
  return { name, required, next, times };
}

export function getScenario(state: State, name: string): ScenarioState {
  return (state.rows(FORMAT_STATE).get(KEY_PREFIX + name) as ScenarioState | undefined) ?? START;
}

export function setScenario(draft: Draft, name: string, next: string | undefined): void {
  const scenario = { ...START, NextState: next ?? null, Started: next !== undefined };
  draft.set(FORMAT_STATE, KEY_PREFIX + name, scenario);
}

export function resetScenarios(draft: Draft): void {
  for (const key of [...draft.rows(FORMAT_STATE).keys()]) {
    if (key.startsWith(KEY_PREFIX)) draft.delete(FORMAT_STATE, key);
  }
}

/** Returns undefined if it is the step's turn. */
export function explainWrongState(step: ScenarioStep, state: State): string | undefined {
  const current = getScenario(state, step.name).NextState ?? undefined;
  if (current === step.required) return undefined;
  const describe = (name?: string) => (name === undefined ? 'at its start' : `in "${name}"`);
  return `It needs the scenario "${step.name}" ${describe(step.required)}, not ${describe(current)}.`;
}

export function advanceScenario({ name, next, times }: ScenarioStep, draft: Draft): void {
  const { NextState, Counter } = getScenario(draft, name);
  const movesOn = Counter + 1 >= times;
  const scenario: ScenarioState = {
    NextState: movesOn ? (next ?? null) : NextState,
    Started: true,
    Finished: next === undefined,
    Counter: movesOn ? 0 : Counter + 1,
  };
  draft.set(FORMAT_STATE, KEY_PREFIX + name, scenario);
}
