import { Injectable } from '@nestjs/common';
import { PRODUCER_ID } from '../../auth/producer.entity';
import { TopicsRepository } from '../../capabilities/topics.repository';
import { unknownTopic } from '../../capabilities/topics.service';
import { CAP_TOPIC } from '../../geocodes/areas';
import { invalid, pathTo } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { OutboundHttp } from '../../platform/network/outbound-http';
import { Feed, FeedChoice, feedOf } from './feed';
import { readHeaders, SourceHeaders } from './source-headers';
import { DEFAULT_INTERVAL_SECONDS, SourceInput } from './source.dto';
import type { SourceTerms } from './sources.repository';

/** A URL that the preset gave is not kept as the operator's own, so that it follows a change of region or mirror. */
function ownUrlOf(given: string | undefined, before?: SourceTerms): string | undefined {
  const url = given ?? before?.url;
  return before?.preset && url === feedOf({ ...before, url: undefined }).url ? undefined : url;
}

function readFullState(given: boolean | undefined, { preset }: Feed): boolean {
  if (given && preset?.fullState === false)
    throw invalid(
      'fullState',
      `must not be true for ${preset.id}, since a warning that leaves its feed may still hold`,
    );
  return given ?? preset?.fullState ?? false;
}

/** Checks what the operator says of a source. */
@Injectable()
export class SourceReader {
  constructor(
    private readonly topics: TopicsRepository,
    private readonly http: OutboundHttp,
    private readonly headers: SourceHeaders,
  ) {}

  /** The producer stays unless another is named, since its alerts' follow-ups are found through it. So does the feed. */
  async read(input: SourceInput, stored?: SourceTerms): Promise<SourceTerms> {
    const { topic = CAP_TOPIC, intervalSeconds = DEFAULT_INTERVAL_SECONDS, enabled = true } = input;
    const before = input.preset === undefined || input.preset === stored?.preset ? stored : undefined;
    const choice = this.readChoice(input, before);
    const feed = feedOf(choice);
    const { url } = feed;
    const producerId = input.producerId ?? stored?.producerId ?? feed.preset?.id ?? new URL(url).hostname;
    if (!PRODUCER_ID[0].test(producerId))
      throw invalid('producerId', "is required, as the URL's host cannot serve as one");
    if ((await this.topics.find(topic))?.name !== topic) throw unknownTopic(topic, 'topic');

    const keepsHeaders = before && !input.headers && new URL(before.url).origin === new URL(url).origin;
    const { headers, headerNames } = keepsHeaders
      ? before
      : this.headers.seal(readHeaders(input.headers ?? {}), url);
    return {
      ...{
        ...choice,
        url,
        region: feed.region?.id ?? null,
        contact: input.contact ?? stored?.contact ?? null,
      },
      fullState: readFullState(input.fullState ?? before?.fullState, feed),
      ...{ headers, headerNames, producerId, topic, intervalSeconds, enabled },
    };
  }

  private readChoice(
    input: SourceInput,
    before?: SourceTerms,
  ): FeedChoice & Pick<SourceTerms, 'preset' | 'mirror' | 'urls'> {
    const preset = input.preset ?? before?.preset ?? null;
    const url = ownUrlOf(input.url === undefined ? undefined : this.readUrl(input.url, 'url'), before);
    if (!preset && !url) throw invalid('url', 'is required, unless there is a preset');
    for (const name of ['region', 'mirror'] as const)
      if (!preset && input[name] !== undefined) throw invalid(name, 'needs a preset');
    const mirror = input.mirror === undefined ? before?.mirror : this.readUrl(input.mirror, 'mirror');
    if (mirror && /[?#]/.test(mirror)) throw invalid('mirror', 'must have no query or fragment');
    const urls = Object.entries<string>({ ...(input.urls ?? before?.urls) }).map(
      ([name, one]) => [name, this.readUrl(one, pathTo('urls', name))] as const,
    );
    return {
      preset,
      region: input.region ?? before?.region,
      mirror: mirror ?? null,
      url,
      urls: Object.fromEntries(urls),
    };
  }

  private readUrl(given: string, path: string): string {
    const fault = this.http.faultOf(given);
    if (fault) throw invalid(path, fault);
    const { href } = new URL(given);
    if (href.length > LIMITS.addressLength)
      throw invalid(path, `must have at most ${LIMITS.addressLength} characters once it is encoded`);
    return href;
  }
}
