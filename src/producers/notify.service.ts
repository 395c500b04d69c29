import { Injectable } from '@nestjs/common';
import { ApprovalPolicy } from '../approvals/approval-policy';
import type { SubmittedView } from '../approvals/approval.dto';
import { Submissions } from '../approvals/submissions';
import { assertScope, Caller, producerIdOf } from '../auth/caller';
import type { Topic } from '../capabilities/topic.entity';
import { distinctAddresses, readAddress } from '../delivery/addresses';
import { CONTACT_TYPES } from '../channel-types/channel-types';
import { AudiencePreview } from '../notifications/audience/audience-preview';
import { LeftOut } from '../notifications/audience/left-out';
import { ListedAddress, needsSearch, TopicAudienceSpec } from '../notifications/audience/topic-audience';
import { idempotencyOf } from '../notifications/idempotency';
import { NamingReader } from '../notifications/naming/naming-reader';
import { NotificationReader } from '../notifications/notification-reader';
import { answerTo, Draft, Publisher } from '../notifications/publisher';
import { Repeats } from '../notifications/repeats/repeats';
import { MailWarnings } from '../notifications/warnings/mail-warnings';
import { SmsWarnings } from '../notifications/warnings/sms-warnings';
import { invalid, pathTo, Problem } from '../platform/errors/problem';
import { Located } from '../platform/http/answers';
import { shortened } from '../platform/input/standard-fields';
import { DEFAULT_LANGUAGE, readLanguage } from '../rendering/languages';
import { DEFAULT_TIME_ZONE, readTimeZone } from '../rendering/time-zones';
import type { ReviewView } from '../review/review.dto';
import { AudienceView, ListedAddressInput, NotifyRequest, PreviewQuery, PreviewView } from './notify.dto';

const ELEMENTS_PATH = 'notification.infoElements';
const FOR_NOBODY = 'includeSubscribers: is false and no addresses are listed, so nobody is told';

function readListed(input: ListedAddressInput, index: number): ListedAddress {
  const path = pathTo('addresses', index);
  if (!CONTACT_TYPES.includes(input.type))
    throw invalid(pathTo(path, 'type'), `must be one of ${CONTACT_TYPES.join(', ')} for a listed address`);
  const language =
    input.languageCode === undefined
      ? undefined
      : readLanguage(input.languageCode, pathTo(path, 'languageCode'));
  return { ...readAddress(input, path), language };
}

function senderOf(caller: Caller, inPath: string | undefined, { notification }: NotifyRequest): string {
  const producerId = producerIdOf(caller, inPath ?? notification.producerId);
  if ((notification.producerId ?? producerId) === producerId) return producerId;
  if (caller.role === 'producer')
    throw new Problem('forbidden', 'notification.producerId names another producer.');
  throw invalid('notification.producerId', 'differs from the producer in the path');
}

@Injectable()
export class NotifyService {
  constructor(
    private readonly reader: NotificationReader,
    private readonly namingReader: NamingReader,
    private readonly publisher: Publisher,
    private readonly preview: AudiencePreview,
    private readonly leftOut: LeftOut,
    private readonly smsWarnings: SmsWarnings,
    private readonly mailWarnings: MailWarnings,
    private readonly repeats: Repeats,
    private readonly policy: ApprovalPolicy,
    private readonly submissions: Submissions,
  ) {}

  async notify(
    caller: Caller,
    inPath: string | undefined,
    request: NotifyRequest,
    key?: string,
  ): Promise<Located<SubmittedView>> {
    const producerId = senderOf(caller, inPath, request);
    const idempotency = await idempotencyOf(key, request);
    // A retry gets its first answer, even if the topic has changed so that it would now be refused.
    const accepted = await this.publisher.earlier(producerId, idempotency);
    if (accepted) return answerTo(producerId, accepted);
    const submitted = await this.submissions.earlier(caller, idempotency);
    if (submitted) return submitted;

    const draft = await this.draftOf(caller, producerId, request);
    const held = await this.submissions.holdIfNeeded(caller, draft, { idempotency });
    if (held) return held;
    draft.audience.series = await this.repeats.seriesFor(draft);
    return answerTo(producerId, await this.publisher.publish({ ...draft, idempotency }));
  }

  async review(caller: Caller, inPath: string, request: NotifyRequest): Promise<ReviewView> {
    return this.policy.review(caller, await this.rehearsed(caller, inPath, request));
  }

  async audience(caller: Caller, inPath: string, request: NotifyRequest): Promise<AudienceView> {
    const draft = await this.rehearsed(caller, inPath, request);
    return { ...(await this.preview.count(draft)), warnings: shortened(draft.warnings ?? []) };
  }

  async message(
    caller: Caller,
    inPath: string,
    request: NotifyRequest,
    query: PreviewQuery,
  ): Promise<PreviewView> {
    const { languageCode = DEFAULT_LANGUAGE, timeZone = DEFAULT_TIME_ZONE, channelType = 'EMAIL' } = query;
    const draft = await this.rehearsed(caller, inPath, request);
    const { subject, text, html, faults } = await this.preview.message(draft, {
      channel: channelType,
      language: readLanguage(languageCode, 'languageCode'),
      timeZone: readTimeZone(timeZone, 'timeZone'),
    });
    return { subject, text, html, warnings: shortened([...faults, ...(draft.warnings ?? [])]) };
  }

  /** The request, checked as for sending. */
  rehearsed(caller: Caller, inPath: string, request: NotifyRequest): Promise<Draft> {
    return this.draftOf(caller, senderOf(caller, inPath, request), request, { isRehearsal: true });
  }

  private async draftOf(
    caller: Caller,
    producerId: string,
    request: NotifyRequest,
    { isRehearsal = false } = {},
  ): Promise<Draft & { topic: Topic; audience: TopicAudienceSpec }> {
    const { to, includeSubscribers = !to, addresses = [], notification } = request;
    const isDirect = to !== undefined || addresses.length > 0;
    if (isDirect) assertScope(caller, 'direct');
    if (includeSubscribers || !isDirect) assertScope(caller, 'notify');
    const statement = await this.reader.read(caller, producerId, notification, 'notification');
    const { topic, content } = statement;
    const hasOthers = includeSubscribers || addresses.length > 0;
    const named = to && (await this.namingReader.read(to, topic.id, { hasOthers }));
    const audience: TopicAudienceSpec = {
      kind: 'topic',
      subscribers: includeSubscribers,
      addresses: distinctAddresses(addresses.map(readListed)),
      to: named?.naming,
    };
    const warnsOfCuts = isRehearsal || this.smsWarnings.isSetUp;
    statement.warnings?.unshift(
      ...(named?.warnings ?? []),
      ...(await this.mailWarnings.warnings(content.infoElements, audience, ELEMENTS_PATH)),
      ...(warnsOfCuts ? await this.smsWarnings.forOriginal(statement, audience) : []),
      ...(needsSearch(audience)
        ? await this.leftOut.warnings(topic.id, content.infoElements, ELEMENTS_PATH)
        : []),
      ...(includeSubscribers || isDirect ? [] : [FOR_NOBODY]),
    );
    return { ...statement, audience };
  }
}
