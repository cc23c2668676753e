import * as z from 'zod';
import { isSecureUrl } from '../config.ts';

const filled = (should: string): z.ZodString => z.string(should).trim().min(1, should);

export const Connection = z.object({
  url: filled("Astra's address").refine(isSecureUrl, 'an https URL, or http on loopback'),
  accountId: filled('the id of the Astra account'),
  token: filled('an Astra API token').regex(/^[!-~]*$/, 'an Astra API token, with no space or line break in it'),
  userEmail: filled('the email of the Astra user whose token this is'),
  caCert: z
    .string()
    .refine((pem) => !pem || pem.includes('-----BEGIN CERTIFICATE-----'), 'a certificate in PEM form')
    .optional(),
});
export type Connection = z.infer<typeof Connection>;

/** `fresh` asks for a new read, past any cache. */
export type ConnectionSource = (fresh: boolean) => Promise<Connection>;
