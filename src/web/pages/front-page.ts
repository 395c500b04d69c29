import type { NextFunction, Request, Response } from 'express';

export const FRONT_PAGE = 'welcome';

/** Java's HttpURLConnection asks for HTML first unless it is told otherwise. */
const JAVA_DEFAULT = /^text\/html, image\/gif, image\/jpeg, \*/;

/** Hands a browser's request for `/` to the front page. Programs keep the agent's greeting. */
export function frontPageForBrowsers(request: Request, response: Response, next: NextFunction): void {
  if (request.originalUrl.split('?')[0] === '/') {
    response.vary('Accept');
    const isBrowser =
      request.accepts('text', 'json', 'html') === 'html' && !JAVA_DEFAULT.test(request.get('Accept') ?? '');
    if (isBrowser) request.url = `/${FRONT_PAGE}`;
  }
  next();
}
