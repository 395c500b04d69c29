import type { VNode } from 'preact';
import { ApiError } from '../api/client.js';
import { countryName } from '../areas/names.js';
import { channelName } from '../kit/address.js';
import { Segments } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { TextField } from '../kit/fields.js';
import { filled, t } from '../words/language.js';
import type { Offer } from './offer.js';

/** `field` is the API's name for the kind of address. */
export interface Contact {
  field: 'email' | 'phone';
  typed: string;
}

export const NO_CONTACT: Contact = { field: 'email', typed: '' };

export function countriesOf({ smsCountries }: Offer): string {
  return smsCountries.map(countryName).join(', ');
}

/** The API's refusal of an address in the reader's language, and any other error as it is. */
export function contactMistake(error: unknown, offer: Offer): unknown {
  const path = error instanceof ApiError && error.errors.at(0)?.path;
  if (path === 'email') return new Mistake(t.front.badEmail, path);
  return path === 'phone'
    ? new Mistake(filled(t.front.badMobile, { countries: countriesOf(offer) }), path)
    : error;
}

interface ContactProps {
  offer: Offer;
  value: Contact;
  onChange: (contact: Contact) => void;
}

export function ContactField({ offer, value: { field, typed }, onChange }: ContactProps): VNode {
  const kind = field === 'email' ? 'email' : 'tel';
  return (
    <>
      {offer.smsCountries.length > 0 && (
        <Segments
          label={t.how}
          options={
            [
              ['email', channelName('EMAIL')],
              ['phone', channelName('SMS')],
            ] as const
          }
          value={field}
          onChange={(chosen) => chosen !== field && onChange({ field: chosen, typed: '' })}
        />
      )}
      <TextField
        label={field === 'email' ? t.email : t.front.mobile}
        path={field}
        value={typed}
        onChange={(text) => onChange({ field, typed: text })}
        type={kind}
        autocomplete={kind}
        required
      />
    </>
  );
}
