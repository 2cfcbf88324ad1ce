import type { ComponentChildren, JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';

const ROW_HEIGHT = 36;
const ROWS_DRAWN = 70;

export const Method = ({ name }: { name: string }): JSX.Element => (
  <span class={`method ${name.toLowerCase()}`}>{name}</span>
);
export const Status = ({ code }: { code: number | string }): JSX.Element => (
  <span class={`status s${String(code)[0]}`}>{code}</span>
);

export function Empty({
  title,
  children,
}: {
  title: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class="empty">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

export function Button({
  onClick,
  children,
  isPressed,
}: {
  onClick(): void;
  children: ComponentChildren;
  isPressed?: boolean;
}): JSX.Element {
  return (
    <button type="button" onClick={onClick} aria-pressed={isPressed}>
      {children}
    </button>
  );
}

export function Search({
  label,
  onChange,
}: {
  label: string;
  onChange(words: string[]): void;
}): JSX.Element {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      onInput={(event) => onChange(event.currentTarget.value.toLowerCase().split(/\s+/))}
    />
  );
}

export const hasAll = (words: string[], ...texts: unknown[]): boolean =>
  words.every((word) => texts.join(' ').toLowerCase().includes(word));

interface ListProps<Item> {
  label: string;
  items: Item[];
  selected: Item | undefined;
  onSelect(item: Item): void;
  row(item: Item): ComponentChildren;
}

/** Draws only the rows in view, so that its length does not matter. The arrow keys move the selection. */
export function List<Item>({
  label,
  items,
  selected,
  onSelect,
  row,
}: ListProps<Item>): JSX.Element {
  const [top, setTop] = useState(0);
  const box = useRef<HTMLDivElement>(null);
  const first = Math.max(0, Math.min(Math.floor(top / ROW_HEIGHT) - 10, items.length - ROWS_DRAWN));
  const position = selected === undefined ? -1 : items.indexOf(selected);

  function move(event: KeyboardEvent): void {
    const wanted = {
      ArrowDown: position + 1,
      ArrowUp: position - 1,
      Home: 0,
      End: items.length - 1,
    }[event.key];
    const [item, element] = [items[wanted ?? -1], box.current];
    if (wanted === undefined || item === undefined || !element) return;
    event.preventDefault();
    onSelect(item);
    element.scrollTop = Math.min(
      wanted * ROW_HEIGHT,
      Math.max(element.scrollTop, (wanted + 1) * ROW_HEIGHT - element.clientHeight),
    );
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

/** Indents JSON as text, because parsing would round long numbers. Each line comes with its path. */
export function jsonLines(text: string): { text: string; path: string }[] | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  const lines: { text: string; path: string }[] = [];
  const keys: (string | number)[] = [];
  const tokens =
    /(?:("(?:[^"\\]|\\.)*")\s*:\s*)?("(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\]]|[^\s,{}[\]]+)(\s*,)?/g;
  for (const [, key, value = '', comma] of text.matchAll(tokens)) {
    const isClosing = value === '}' || value === ']';
    if (isClosing) keys.pop();
    else if (keys.length > 0)
      keys[keys.length - 1] = key ? JSON.parse(key) : Number(keys.at(-1)) + 1;
    lines.push({
      text: `${'  '.repeat(keys.length)}${key ? `${key}: ` : ''}${value}${comma ? ',' : ''}`,
      path: isClosing ? '\n' : keys.join('/'),
    });
    if (value === '{' || value === '[') keys.push(-1);
  }
  return lines;
}

export const indented = (text: string): string =>
  jsonLines(text)
    ?.map((line) => line.text)
    .join('\n') ?? text;

/** JSON to edit and save. What is typed stays until it is saved. */
export function Editor({
  label,
  text,
  onSave,
  children,
}: {
  label: string;
  text: string;
  onSave(text: string): void;
  children?: ComponentChildren;
}): JSX.Element {
  const [typed, setTyped] = useState<string>();
  return (
    <>
      <textarea
        aria-label={label}
        spellcheck={false}
        rows={18}
        value={typed ?? indented(text)}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
      <div class="bar">
        <Button onClick={() => onSave(typed ?? text)}>Save</Button>
        {children}
      </div>
    </>
  );
}
