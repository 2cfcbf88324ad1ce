import type { ComponentChildren, JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { indentJson } from './json-lines.ts';

const ROW_HEIGHT = 36;
const ROWS_DRAWN = 70;
/** A few rows above the visible ones are drawn too, so that scrolling up shows no gap. */
const OVERSCAN_ROWS = 10;

export const Method = ({ name }: { name: string }): JSX.Element => (
  <span class={`method ${name.toLowerCase()}`}>{name}</span>
);
export const Status = ({ code }: { code: number | string }): JSX.Element => (
  <span class={`status s${String(code)[0]}`}>{code}</span>
);

interface EmptyProps {
  title: string;
  children?: ComponentChildren;
}

export function Empty({ title, children }: EmptyProps): JSX.Element {
  return (
    <div class="empty">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

interface ButtonProps {
  onClick(): void;
  children: ComponentChildren;
  isPressed?: boolean;
}

export function Button({ onClick, children, isPressed }: ButtonProps): JSX.Element {
  return (
    <button type="button" onClick={onClick} aria-pressed={isPressed}>
      {children}
    </button>
  );
}

interface SearchProps {
  label: string;
  onChange(words: string[]): void;
}

export function Search({ label, onChange }: SearchProps): JSX.Element {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      onInput={(event) => onChange(event.currentTarget.value.toLowerCase().split(/\s+/))}
    />
  );
}

export const matchesSearch = (words: string[], ...texts: unknown[]): boolean =>
  words.every((word) => texts.join(' ').toLowerCase().includes(word));

interface ListProps<Item> {
  label: string;
  items: Item[];
  selected: Item | undefined;
  onSelect(item: Item): void;
  row(item: Item): ComponentChildren;
}

/** A virtualized list, which draws only the rows in view. The arrow keys move the selection. */
export function List<Item>({
  label,
  items,
  selected,
  onSelect,
  row,
}: ListProps<Item>): JSX.Element {
  const [top, setTop] = useState(0);
  const box = useRef<HTMLDivElement>(null);
  const firstVisible = Math.floor(top / ROW_HEIGHT);
  const first = Math.max(0, Math.min(firstVisible - OVERSCAN_ROWS, items.length - ROWS_DRAWN));
  const position = selected === undefined ? -1 : items.indexOf(selected);

  function move(event: KeyboardEvent): void {
    const wanted = {
      ArrowDown: position + 1,
      ArrowUp: position - 1,
      Home: 0,
      End: items.length - 1,
    }[event.key];
    const item = items[wanted ?? -1];
    const element = box.current;
    if (wanted === undefined || item === undefined || !element) return;
    event.preventDefault();
    onSelect(item);
    // Scroll just far enough to bring the row into view.
    const rowTop = wanted * ROW_HEIGHT;
    const minScrollTop = rowTop + ROW_HEIGHT - element.clientHeight;
    element.scrollTop = Math.min(rowTop, Math.max(element.scrollTop, minScrollTop));
  }

  return (
    <div
      class="list"
      role="listbox"
      aria-label={label}
      aria-activedescendant={`row-${position}`}
      tabIndex={0}
      ref={box}
      onKeyDown={move}
      onScroll={(event) => setTop(event.currentTarget.scrollTop)}
    >
      <div
        style={{ height: `${items.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}
      >
        {items.slice(first, first + ROWS_DRAWN).map((item, i) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list has the focus and takes the keys.
          <div
            class="row"
            role="option"
            id={`row-${first + i}`}
            aria-selected={item === selected}
            onClick={() => onSelect(item)}
          >
            {row(item)}
          </div>
        ))}
      </div>
    </div>
  );
}

interface EditorProps {
  label: string;
  text: string;
  onSave(text: string): void;
  children?: ComponentChildren;
}

/** A JSON editor. Once the user has typed, a new `text` no longer replaces what is shown. */
export function Editor({ label, text, onSave, children }: EditorProps): JSX.Element {
  const [typed, setTyped] = useState<string>();
  return (
    <>
      <textarea
        aria-label={label}
        spellcheck={false}
        rows={18}
        value={typed ?? indentJson(text)}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
      <div class="bar">
        <Button onClick={() => onSave(typed ?? text)}>Save</Button>
        {children}
      </div>
    </>
  );
}
