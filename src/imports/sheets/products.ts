import type { Role } from './dictionary';

/** A program whose export has columns that hold nothing for us, or that mean something else there. */
export interface Product {
  /** Headings, any of which tells that a file is this program's. */
  signs: string;
  /** Headings that are ignored without a warning, whatever their number. */
  unused?: string;
  headings?: Partial<Record<Role, string>>;
}

export const PRODUCTS: Record<string, Product> = {
  Mailchimp: {
    signs: 'MEMBER_RATING, LEID, EUID, GMTOFF, OPTIN_IP',
    // The coordinates, CC and REGION are its guess from an IP address.
    unused: `LATITUDE, LONGITUDE, CC, REGION, MEMBER_RATING, OPTIN_TIME, OPTIN_IP, CONFIRM_TIME, CONFIRM_IP, GMTOFF,
      DSTOFF, LAST_CHANGED, LEID, EUID, NOTES, SOURCE, UNSUB_CAMPAIGN_TITLE, UNSUB_CAMPAIGN_ID, UNSUB_REASON,
      UNSUB_REASON_OTHER, CLEAN_CAMPAIGN_TITLE, CLEAN_CAMPAIGN_ID`,
  },
  listmonk: { signs: 'attributes, attribs', unused: 'uuid, attributes, attribs, created_at, updated_at' },
  Brevo: {
    signs: 'ADDED_TIME, MODIFIED_TIME',
    unused: 'CONTACT ID, EXT_ID, JOB_TITLE, LINKEDIN, ADDED_TIME, MODIFIED_TIME, OPT_IN, DOUBLE_OPT-IN',
    headings: { timeZone: 'CONTACT_TIMEZONE' },
  },
  'Google Contacts': {
    signs: 'Phonetic First Name, Given Name Yomi, E-mail 1 - Value, Phone 1 - Value',
    unused: `Phonetic First Name, Phonetic Middle Name, Phonetic Last Name, Yomi Name, Given Name Yomi,
      Additional Name Yomi, Family Name Yomi, Name Prefix, Name Suffix, Initials, Nickname, Short Name, Maiden Name,
      File As, Birthday, Gender, Location, Billing Information, Directory Server, Mileage, Occupation, Hobby,
      Sensitivity, Priority, Subject, Notes, Photo, E-mail Label, E-mail Type, Organization Name, Organization Title,
      Organization Department, Organization Type, Organization Yomi Name, Organization Symbol, Organization Location,
      Organization Job Description, Address Label, Address Type, Address Formatted, Address Street, Address City,
      Address PO Box, Address Region, Address Postal Code, Address Extended Address, Website Label, Website Type,
      Website Value`,
  },
  Outlook: {
    signs: 'Business Phone, Business Fax, Home Country/Region, E-mail 2 Address',
    unused: `Title, Suffix, Nickname, Given Yomi, Surname Yomi, Company, Company Yomi, Department, Job Title,
      Business Street, Business City, Business State, Business Postal Code, Business Address PO Box, Home Street,
      Home City, Home State, Home Postal Code, Home Address PO Box, Other Street, Other City, Other State,
      Other Postal Code, Other Country/Region, Other Address PO Box, Assistant's Phone, Assistant's Name, Callback,
      Car Phone, Company Main Phone, ISDN, Pager, Radio Phone, TTY/TDD Phone, Telex, IMAddress, Account, Anniversary,
      Billing Information, Birthday, Children, Directory Server, E-mail Type, E-mail Display Name, Gender,
      Government ID Number, Hobby, Initials, Internet Free Busy, Keywords, Location, Manager's Name, Mileage, Notes,
      Office Location, Organizational ID Number, Priority, Private, Profession, Referred By, Schools, Sensitivity,
      Spouse, User, Web Page, Personal Web Page`,
  },
  // Czech has one word for a category and for Outlook's categories.
  'Outlook in Czech': { signs: 'Za příjmením, Typ e-mailu, Fax (zam.)', headings: { groups: 'Kategorie' } },
  Thunderbird: {
    signs: 'Screen Name',
    unused: `Nickname, Screen Name, Pager Number, Home Address, Home City, Home State, Home ZipCode, Work Address,
      Work City, Work State, Work ZipCode, Job Title, Department, Organization, Web Page, Birth Year, Birth Month,
      Birth Day, Custom, Notes, Home County, Home Post Code, Work County, Work Post Code, Organisation`,
  },
  Everbridge: {
    signs: 'Record Type, SMS 1 Country',
    unused: `Suffix, External ID, Business Name, SSO User ID, Group Remove, Location, Street Address, Apt/Suite/Unit,
      City, State/Province, Postal Code, Phone Extension, Custom Field, Custom Value, END`,
    headings: { category: 'Record Type' },
  },
};
