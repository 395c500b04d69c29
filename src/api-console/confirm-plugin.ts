declare function confirm(question: string): boolean;

interface SwaggerSystem {
  React: { createElement(type: unknown, props: object, child?: unknown): unknown };
}

interface ExecuteProps {
  operation: { get(key: 'x-confirm'): string | undefined };
}

/**
 * Asks an operation's `x-confirm` question before Execute runs it. It stops the click and not the request, since the
 * page would wait for ever for a request that it had begun. Swagger copies this function's text into the page, so it
 * may use nothing from outside itself.
 */
export function confirmPlugin({ React }: SwaggerSystem): object {
  const execute = (Button: unknown) => (props: ExecuteProps) => {
    const question = props.operation.get('x-confirm');
    const button = React.createElement(Button, props);
    if (!question) return button;
    const onClickCapture = (click: Event): void => {
      if (!confirm(question)) click.stopPropagation();
    };
    return React.createElement('div', { style: { display: 'contents' }, onClickCapture }, button);
  };
  return { wrapComponents: { execute } };
}
