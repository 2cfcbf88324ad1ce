// A spec describes responses by status. A collection instead saves whole calls: a request together
// with the answer that it got.
import type { Source } from '../../../base/source.ts';
import type { HeaderList } from '../../http/message.ts';
import type { RandomName } from './random-names.ts';

export type RequestPart = 'body' | 'query' | 'path' | 'headers';

/** A value that is not known before a request arrives. `text` is how the author wrote it. */
export type Placeholder = { text: string } & (
  | { kind: 'wildcard'; name: string }
  | { kind: 'random'; name: RandomName }
  | { kind: 'request'; part: RequestPart; keys: string[]; fallback?: string }
);

export type Template = readonly (string | Placeholder)[];
export type TemplatePair = readonly [name: string, value: Template];

export interface SavedSegment {
  template: Template;
  /** The value that the segment had when the call was saved, if the template is a wildcard. */
  value?: string;
}

/** A saved request. Its path and query are not percent-encoded. */
export interface SavedRequest {
  method: string;
  /** The segments of the base path, which a client may leave out. */
  base: SavedSegment[];
  segments: SavedSegment[];
  query: TemplatePair[];
  /** The names are in lower case. */
  headers: TemplatePair[];
  /** The spellings of the body: as it was written, and as canonical JSON. Empty if it has none. */
  bodies: Template[];
  /** Whether credentials are added when it is sent, beyond those in `headers` and `query`. */
  addsCredentials: boolean;
}

export interface SavedExample {
  id?: string;
  name?: string;
  request: SavedRequest;
  status: number;
  statusText?: string;
  contentType?: string;
  headers: TemplatePair[];
  body: Template;
  /** The answer in a form that can be validated: a placeholder in JSON is a string. */
  sample(): { headers: HeaderList; body: string };
  source: Source;
  sources: Record<'status' | 'header' | 'body', Source>;
}

/** The calls that were saved for one operation. */
export interface SavedCalls {
  /** Whether a spec describes the operation. If not, it was inferred from these calls. */
  hasSpec: boolean;
  /** The requests that stand by themselves, apart from those of the examples. */
  requests: SavedRequest[];
  examples: SavedExample[];
  /** All examples of the collection with this method. One of them may fit a request better. */
  neighbours: readonly SavedExample[];
}
