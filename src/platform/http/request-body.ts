import { ExecutionContext, Logger, SetMetadata } from '@nestjs/common';
import type { Request, Response } from 'express';
import { finished } from 'node:stream';
import { messageOf } from '../errors/caught';
import { Problem } from '../errors/problem';
import { LIMITS } from '../limits';
import { decodeText } from '../text/encoding';
import { parsingJson } from '../text/json';
import { inSlices } from '../time/steps';
import { ReceivedBody } from './received-body';

// Bodies are read by route and after the caller is known, not by a middleware ahead of everything.

interface BodyRule {
  /** `json` is parsed whatever the Content-Type says, and `stream` is left for the route to read. */
  as: 'json' | 'text' | 'bytes' | 'stream';
  limit: number;
}

const BODY_RULE = Symbol('body rule');
const DEFAULT_RULE: BodyRule = { as: 'json', limit: LIMITS.bodyBytes };
const bodies = new WeakMap<Request, ReceivedBody>();
const logger = new Logger('Http');

/** For bodies that may hold geometry or attachments. */
export const LargeBody = (): MethodDecorator =>
  SetMetadata(BODY_RULE, { as: 'json', limit: LIMITS.largeBodyBytes });
export const TextBody = (): MethodDecorator =>
  SetMetadata(BODY_RULE, { as: 'text', limit: LIMITS.bodyBytes });
/** Leaves a Buffer in `request.body`, for a document that names its own encoding. */
export const BytesBody = (): MethodDecorator =>
  SetMetadata(BODY_RULE, { as: 'bytes', limit: LIMITS.largeBodyBytes });
export const StreamedBody = (): MethodDecorator =>
  SetMetadata(BODY_RULE, { as: 'stream', limit: LIMITS.uploadBytes });

export function charsetOf(request: Request): string | undefined {
  return /;\s*charset="?([^\s";]+)/i.exec(request.headers['content-type'] ?? '')?.[1];
}

function tooLarge(limit: number): Problem {
  return new Problem('too-large', `The body may have at most ${limit} bytes.`);
}

function checkHeaders(request: Request, limit: number): void {
  if (Number(request.headers['content-length']) > limit) throw tooLarge(limit);
  if ((request.headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new Problem(
      'unsupported-media-type',
      'Content-Encoding is not supported; send the body uncompressed.',
    );
  }
}

export async function* bodyChunks(request: Request, limit: number): AsyncGenerator<Buffer> {
  checkHeaders(request, limit);
  let bytes = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > limit) break;
      yield chunk;
    }
  } catch (error) {
    throw new Problem('malformed-body', `The body did not arrive whole: ${messageOf(error)}.`);
  } finally {
    // Discards any rest, or a client that is still sending would never see the answer.
    request.resume();
  }
  if (bytes > limit) throw tooLarge(limit);
}

function ruleOf(context: ExecutionContext): BodyRule {
  return (Reflect.getMetadata(BODY_RULE, context.getHandler()) as BodyRule | undefined) ?? DEFAULT_RULE;
}

function limitOf(context: ExecutionContext): number {
  return Math.min(ruleOf(context).limit, LIMITS.largeBodyBytes);
}

export function isStreamed(context: ExecutionContext): boolean {
  return ruleOf(context).as === 'stream';
}

/** Refuses a body for what its headers say of it, and reads nothing. */
export function checkBodyHeaders(context: ExecutionContext): void {
  checkHeaders(context.switchToHttp().getRequest<Request>(), limitOf(context));
}

/** What `receiveBody` read. */
export function receivedBodyOf(request: Request): ReceivedBody {
  const body = bodies.get(request);
  if (!body) throw new Error('The body has not been received yet.');
  return body;
}

export async function receiveBody(context: ExecutionContext): Promise<ReceivedBody> {
  const request = context.switchToHttp().getRequest<Request>();
  if (bodies.has(request)) return receivedBodyOf(request);
  const body = await ReceivedBody.from(bodyChunks(request, limitOf(context)));
  bodies.set(request, body);
  if (body.isOnDisk) {
    finished(context.switchToHttp().getResponse<Response>(), () => {
      body.discard().catch((error: unknown) => logger.warn(`Cannot close a body: ${messageOf(error)}`));
    });
  }
  return body;
}

/** The body as the route asks for it. Undefined if there is no JSON. */
export async function parsedBody(context: ExecutionContext): Promise<unknown> {
  const { as } = ruleOf(context);
  const bytes = await (await receiveBody(context)).bytes();
  if (as === 'bytes') return bytes;
  const text = decodeText(bytes, charsetOf(context.switchToHttp().getRequest<Request>()));
  if (as === 'text') return text;
  return text.trim() ? inSlices(parsingJson(text)) : undefined;
}

export function isParsed(context: ExecutionContext): boolean {
  return ['json', 'text'].includes(ruleOf(context).as);
}
