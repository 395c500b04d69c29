import { isLostAtGateway } from '../../platform/network/unanswered';
import { CHANNEL_LIMITS } from '../limits';
import { FORM, jsonOf, objectIn, refusalOf, textIn } from '../provider-http';
import type { Network } from './network';

const INVALID_PARAMETER = 100;
const DUPLICATE = 506;
const BAD_LINK = 1_609_005;

/** A page's feed in the Graph API. Its errors mostly come as status 400, so their code decides. */
export const facebook: Network = {
  needs: ['pageId', 'accessToken'],
  identity: 'pageId',

  fits: (text) => text.length <= CHANNEL_LIMITS.facebookCharacters,

  post: (baseUrl, { pageId, accessToken }, message) => ({
    url: `${baseUrl}/${pageId}/feed`,
    headers: { 'content-type': FORM },
    body: new URLSearchParams({ message, access_token: accessToken }).toString(),
  }),

  outcomeOf(answer) {
    const { id, error } = jsonOf(answer);
    if (answer.status < 300 && !error) return { kind: 'sent', reference: textIn(id) };
    const { code, message } = objectIn(error);
    const reason = refusalOf('Facebook', answer, code, message);
    if (code === DUPLICATE) return { kind: 'duplicate', reason };
    if (code === INVALID_PARAMETER || code === BAD_LINK) return { kind: 'reject', reason };
    return {
      kind: 'retry',
      reason,
      afterMs: answer.retryAfterMs,
      mayHaveArrived: isLostAtGateway(answer.status),
    };
  },
};
