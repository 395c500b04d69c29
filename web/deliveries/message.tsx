import type { VNode } from 'preact';
import { ROOT } from '../api/client.js';
import type { Message } from '../api/shapes.js';
import { c } from '../words/console.js';

const FRAME = new URL('assets/pages/message.html', ROOT).href;

/** A topic's templates are a producer's HTML. The frame's sandbox and its own policy let none of it run or load. */
function pour(frame: HTMLIFrameElement, html: string): void {
  const root = frame.contentDocument?.documentElement;
  if (!root) return;
  // eslint-disable-next-line no-restricted-properties -- Parsed inside the sandbox, not in this page.
  root.innerHTML = html;
  frame.style.height = `${root.scrollHeight}px`;
}

export function MessageBox({ message: { subject, text, html } }: { message: Message }): VNode {
  return (
    <div class="letter">
      {subject && <p class="subject">{subject}</p>}
      {html ? (
        <iframe
          key={html}
          title={c.deliveries.message}
          sandbox="allow-same-origin"
          src={FRAME}
          onLoad={(event) => pour(event.currentTarget, html)}
        />
      ) : (
        <p class="prose">{text}</p>
      )}
    </div>
  );
}
