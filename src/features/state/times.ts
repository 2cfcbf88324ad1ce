import { normalizeName } from '../../base/names.ts';
import { countsMilliseconds, toIsoTime } from '../../core/generate/format-text.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { fits } from './present.ts';

const CREATED_AT =
  /^(created|creation|inserted|added)(at|on|date|time|timestamp|datetime)?(utc)?$|^(date|time)created$|^(create|make|insert)(time|date|timestamp|datetime)$/;
const UPDATED_AT =
  /^(last)?(updated|modified|modification|edited)(at|on|date|time|timestamp|datetime)?(utc)?$|^(date|time)(last)?(updated|modified)$|^(last)?(update|modify)(time|date|timestamp|datetime)$/;

export const isCreatedAt = (name: string): boolean => CREATED_AT.test(normalizeName(name));
export const isUpdatedAt = (name: string): boolean => UPDATED_AT.test(normalizeName(name));

/** Writes a time in the first form that the property allows, or returns undefined. */
export function formatTime(time: number, property: Outline): unknown {
  if (/2822|http-date/.test(property.find('format') ?? '')) return new Date(time).toUTCString();
  const forms = [
    new Date(time).toISOString(),
    toIsoTime(time),
    toIsoTime(time).slice(0, 'YYYY-MM-DD'.length),
    countsMilliseconds(property.find('examples')?.[0]) ? time : Math.floor(time / 1000),
  ];
  return forms.find((form) => fits(property, form));
}
