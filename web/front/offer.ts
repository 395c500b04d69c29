import { Api } from '../api/client.js';
import type { Topic } from '../api/shapes.js';

/** What anybody may know of the organisation, and sign up for. */
export interface Offer {
  organisation?: string;
  country?: string;
  smsCountries: string[];
  topics: Topic[];
}

export function loadOffer(): Promise<Offer> {
  return new Api().get('sign-up');
}
