import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatMoment } from '../words/language.js';
import type { Tone } from './notices.js';

interface Parent {
  children?: ComponentChildren;
}

/** A screen's heading, with its buttons as children. It names the window, and takes the focus on arrival. */
export function Title({ text, children }: Parent & { text: string }): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    document.title = `${text} · ${document.querySelector('.brand')?.textContent ?? 'Tocsin'}`;
  }, [text]);
  useLayoutEffect(() => {
    if (!document.activeElement?.matches('input, select, textarea'))
      heading.current?.focus({ preventScroll: true });
  }, []);
  return (
    <div class="title">
      <h1 ref={heading} tabIndex={-1}>
        {text}
      </h1>
      <div class="actions">{children}</div>
    </div>
  );
}

export function Card({
  title,
  tools,
  children,
}: Parent & { title?: string; tools?: ComponentChildren }): VNode {
  return (
    <section class="card stack">
      {title && (
        <div class="title">
          <h2>{title}</h2>
          {tools}
        </div>
      )}
      {children}
    </section>
  );
}

export function Hint({ children }: Parent): VNode {
  return <p class="hint">{children}</p>;
}

export function Empty({ children }: Parent): VNode {
  return <p class="empty">{children}</p>;
}

export function Badge({ tone = '', children }: Parent & { tone?: Tone }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function dateOf(moment: string | number): Date {
  // Not every browser reads the broker API's +0000.
  return new Date(typeof moment === 'string' ? moment.replace(/\+0000$/, 'Z') : moment);
}

export function Time({ at }: { at: string | number }): VNode {
  const date = dateOf(at);
  return <time dateTime={date.toISOString()}>{formatMoment(date)}</time>;
}

export type Fact = [term: string, value: ComponentChildren];

/** Leaves out the terms that have no value. */
export function Facts({ facts }: { facts: Fact[] }): VNode {
  const given = facts.filter(([, value]) => value);
  return (
    <dl class="facts">
      {given.map(([term, value]) => (
        <>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </>
      ))}
    </dl>
  );
}

/** Only web links, since another scheme could run a script. */
export function WebLink({ url, text = url }: { url: string; text?: string }): VNode {
  return /^https?:\/\//i.test(url) ? (
    <a href={url} target="_blank" rel="noreferrer">
      {text}
    </a>
  ) : (
    <>{text}</>
  );
}

const WEB_ADDRESS = /(https?:\/\/[^\s<>"]*[^\s<>".,;:!?)])/;

/** Plain text in paragraphs, whose web addresses can be followed. */
export function Prose({ text, lang }: { text: string; lang?: string }): VNode {
  return (
    <div class="prose stack tight" lang={lang}>
      {text
        .trim()
        .split(/(?:\r?\n){2,}/)
        .map((paragraph) => (
          <p>
            {paragraph.split(WEB_ADDRESS).map((part, index) => (index % 2 ? <WebLink url={part} /> : part))}
          </p>
        ))}
    </div>
  );
}

export type Column<T> = [heading: string, cell: (row: T) => ComponentChildren];

interface TableProps<T> {
  rows: T[];
  keyOf: (row: T) => string | number;
  /** The first names the row. One with an empty heading holds buttons. */
  columns: Column<T>[];
}

/** On a phone each row becomes a block, with the headings beside the values. */
export function Table<T>({ rows, keyOf, columns }: TableProps<T>): VNode {
  return (
    <table class="table">
      <thead>
        <tr>{columns.map(([heading]) => (heading ? <th scope="col">{heading}</th> : <td />))}</tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(([heading, cell]) => (
              <td data-label={heading || undefined}>{cell(row)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
