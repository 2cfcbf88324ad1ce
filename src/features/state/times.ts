import { snakeCase } from '../../base/names.ts';
import { countsMilliseconds, toIsoTime } from '../../core/generate/format-text.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { fits } from './present.ts';

const CREATED_AT =
  /^(created|creation|inserted|added)(_(at|on|date|time|timestamp|date_time|utc))?$|^(date|time)_created$|^create_(time|date)$/;
const UPDATED_AT =
  /^(last_)?(updated|modified|edited)(_(at|on|date|time|timestamp|date_time|utc))?$|^(date|time)_(updated|modified)$|^update_(time|date)$/;

export const isCreatedAt = (name: string): boolean => CREATED_AT.test(snakeCase(name));
export const isUpdatedAt = (name: string): boolean => UPDATED_AT.test(snakeCase(name));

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
