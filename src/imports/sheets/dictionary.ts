import type { Field } from './fields';

/** What a column can be besides a field. Each is read into `name`, `sms` or `status`. */
export const PARTS = ['firstName', 'middleName', 'lastName', 'unsubscribed', 'subscribed', 'active'] as const;

/** A `phone` may be a landline. A label or a country belongs to the phone column with the same number. */
export type Role = Field | (typeof PARTS)[number] | 'phone' | 'phoneLabel' | 'phoneCountry';

type Headings = Partial<Record<Role, string>>;

/**
 * Headings by language, with commas between them. Case, accents and punctuation do not matter, and neither does
 * the number in one such as `E-mail 2 Address`. Each field also goes by its own name.
 */
export const HEADINGS: Record<'en' | 'es' | 'de' | 'cs', Headings> = {
  en: {
    username: 'user',
    name: 'full name, display name, contact name, member name, first and last name',
    firstName: 'given name, forename, fname',
    middleName: 'additional name, middle initial, middle names',
    lastName: 'family name, surname, lname',
    groups: 'group, group name, group membership, tags, tag, labels, categories, teams, team',
    countryCode: 'country, country/region, country name',
    languageCode: 'language, preferred language, lang, locale',
    timeZone: 'tz',
    email: `e-mails, mail, e-mail address, e-mail addresses, mail address, e-mail value, primary e-mail,
      secondary e-mail, home e-mail, work e-mail, business e-mail, personal e-mail, other e-mail, contact e-mail`,
    sms: `mobile, mobiles, mobile phone, mobile number, mobile no, mobile phone number, phone mobile, mobile tel, cell,
      cell phone, cell number, cell phone number, SMS number, SMS phone, SMS phone number`,
    phone: `phone, phones, phone number, phone no, phone value, telephone, telephone number, tel, contact number,
      primary phone, home phone, business phone, work phone, office phone, other phone, phone home, phone work,
      landline, landline number, home tel, work tel`,
    phoneLabel: 'phone label, phone type',
    phoneCountry: 'SMS country, phone country, mobile country, fax country, phone country code',
    fax: 'fax number, telefax, business fax, home fax, work fax, other fax',
    status:
      'member status, membership status, subscriber status, subscription status, e-mail marketing status',
    unsubscribed: `unsubscribe, unsubscribed at, unsubscribed on, unsubscribe date, unsub time, clean time, opt-out,
      opted out, opt-out date, e-mail opt-out, do not contact, do not e-mail, blocklisted, blacklisted,
      e-mail blocklisted, e-mail blacklisted`,
    subscribed: 'is subscribed',
    active: 'is active, active member',
    topic: 'topic name',
    expression: 'filter, filter expression',
    channelTypes: 'channels, channel, channel type',
    geocode: 'geocode value, geocodes',
    latitude: 'lat',
    longitude: 'lon, lng, long',
    geometry: 'GeoJSON',
  },
  es: {
    username: 'usuario, nombre de usuario',
    name: 'nombre, nombre completo, nombre y apellidos, apellidos y nombre, apellidos nombre, nombre apellidos, nombre para mostrar',
    firstName: 'nombres, nombre de pila, primer nombre',
    middleName: 'segundo nombre',
    lastName: 'apellidos, apellido, primer apellido, segundo apellido, apellido paterno, apellido materno',
    groups: 'grupo, grupos, etiquetas, categorías, equipo, equipos',
    category: 'categoría',
    countryCode: 'país, código de país, país o región',
    languageCode: 'idioma, lengua',
    timeZone: 'zona horaria, huso horario',
    email: `correo, correos, correo electrónico, correo-e, dirección de correo, dirección de correo electrónico,
      dirección del correo electrónico, dirección de e-mail`,
    sms: 'móvil, teléfono móvil, tel. móvil, tlf. móvil, tfno. móvil, telf. móvil, número de móvil, celular, teléfono celular',
    phone: `teléfono, teléfonos, tlf, tfno, telf, número de teléfono, teléfono de contacto, teléfono fijo, fijo,
      teléfono principal, teléfono del trabajo, particular, teléfono particular, teléfono de casa, otro teléfono`,
    fax: 'número de fax, fax del trabajo, fax particular, otro fax',
    status: 'estado, situación, estatus',
    unsubscribed: 'baja, de baja, dado de baja, fecha de baja, fecha baja, no contactar, no enviar',
    subscribed: 'suscrito, suscrita',
    active: 'activo, activa',
    topic: 'tema',
    expression: 'filtro, expresión de filtro',
    channelTypes: 'canales',
    latitude: 'latitud',
    longitude: 'longitud',
    geometry: 'geometría',
    enabled: 'habilitado, activado',
  },
  de: {
    username: 'Benutzer, Benutzername',
    name: 'vollständiger Name, Anzeigename, Vor- und Nachname, Name Vorname',
    firstName: 'Vorname, Vornamen',
    middleName: 'weitere Vornamen, zweiter Vorname',
    lastName: 'Nachname, Familienname, Zuname',
    groups: 'Gruppe, Gruppen, Kategorien, Verteiler',
    category: 'Kategorie',
    countryCode: 'Land, Land/Region, Ländercode',
    languageCode: 'Sprache',
    timeZone: 'Zeitzone',
    email: 'E-Mail-Adresse, Mailadresse, E-Mail privat, E-Mail geschäftlich, primäre E-Mail-Adresse',
    sms: `Handy, Handynummer, Handy-Nr., Mobil, Mobiltelefon, Mobilnummer, Mobil-Nr., Mobilfunk, Mobilfunknummer,
      Telefon mobil, Tel. mobil, weiteres Mobiltelefon, Handy privat, Mobil privat, Handy dienstlich, Handy dienstl.`,
    phone: `Telefon, Telefonnummer, Telefon-Nr., Tel.-Nr., Rufnummer, Festnetz, Haupttelefon, Telefon privat,
      Telefon geschäftlich, Telefon dienstlich, Tel. privat, Tel. dienstlich, weiteres Telefon`,
    fax: 'Faxnummer, Fax geschäftlich, Fax privat, weiteres Fax',
    status: 'Mitgliedsstatus',
    unsubscribed: 'abgemeldet, abgemeldet am, Abmeldedatum, nicht kontaktieren, gesperrt',
    subscribed: 'abonniert',
    active: 'aktiv',
    topic: 'Thema',
    expression: 'Ausdruck',
    channelTypes: 'Kanäle',
    latitude: 'Breitengrad, Breite, geografische Breite, geographische Breite',
    longitude: 'Längengrad, Länge, geografische Länge, geographische Länge',
    geometry: 'Geometrie',
    enabled: 'aktiviert',
  },
  cs: {
    username: 'uživatel, uživatelské jméno',
    name: 'jméno, celé jméno, jméno a příjmení, příjmení a jméno, zobrazované jméno',
    firstName: 'křestní jméno',
    middleName: '2. křestní jméno, druhé jméno, prostřední jméno',
    lastName: 'příjmení',
    groups: 'skupina, skupiny, štítky',
    countryCode: 'země, stát, kód země',
    languageCode: 'jazyk',
    timeZone: 'časové pásmo, časová zóna',
    email: 'e-mailová adresa, e-mailové adresy',
    sms: 'mobilní telefon, mobilní tel., mobilní číslo, číslo mobilu',
    phone: `telefonní číslo, tel. číslo, pevná linka, primární telefon, telefon domů, telefon (zam.),
      telefon do zaměstnání, jiný telefon`,
    fax: 'fax (zam.), fax domů, jiný fax',
    status: 'stav, stav členství',
    unsubscribed: 'odhlášen, odhlášena, odhlášeno, odhlášený, datum odhlášení, nekontaktovat, nezasílat',
    subscribed: 'odebírá',
    active: 'aktivní',
    expression: 'filtr, výraz',
    channelTypes: 'kanály',
    latitude: 'zeměpisná šířka, zem. šířka, šířka',
    longitude: 'zeměpisná délka, zem. délka, délka',
    enabled: 'povoleno, zapnuto',
  },
};

/** These count only in a file that has no plainer column for the field. The first one that is filled is read. */
export const FALLBACK_HEADINGS: Headings = {
  countryCode: `home country, home country/region, business country, business country/region, work country,
    address country, país o región del domicilio, país o región del trabajo, Land/Region privat,
    Land/Region geschäftlich, země (domů), země (zaměstnání)`,
};

/** Remarks that change nothing of a heading's meaning, as in `E-mail (required)`. */
export const REMARKS =
  /[([]\s*(required|optional|obligatorio|opcional|pflicht(feld)?|(ne)?povinne|wgs\s?84|decimal|dezimal)\s*[)\]]/g;

/** What the row of sums under a list begins with. */
export const TOTAL = /^(grand total|(sub)?totals?|totales|suma?|summe|gesamt|ergebnis|celkem|součet):?$/i;

/** Words of their own that are one slip away from a known heading. */
export const ORDINARY_WORDS = `county, county code, county name, altitude, altitud, state, estate, stats, label, local,
  terms, filler, stand, firm name, Lage`;

/** Words, in lower case and without accents, by which a heading may record that someone wants no messages. */
export const OPT_OUT_WORDS = new RegExp(
  [
    /unsub|subscrib|\bopt(ed)? ?(out|in)|consent|\bdo ?not|\bdon ?t\b|\bdnc\b|\bno (contact|e ?mail|mail|sms|text)/,
    /(block|black) ?list|\bblocked|suppress|bounce|gdpr|newsletter|marketing|permission|deceased|inactiv|cancel/,
    /\bbajas?\b|suscri|\bno (enviar|molestar|llamar)|rgpd|lopd|robinson|bloquead|fallecid|lista negra/,
    /abgemeldet|abmeld|abbestell|abonn|widerspr|widerruf|einwillig|sperr|austritt|ausgetreten|ndigung|gek\w+ndigt/,
    /\bkeine? (e ?mail|mail|sms|kontakt|werbung)|dsgvo|verstorben|inaktiv/,
    /odhlas|souhlas|\bodber|nekontakt|nezasil|neposil|blokov|neaktiv|ukonce|zemrel/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
