import * as z from 'zod';
import { removeWhere } from '../account.ts';
import { decode } from '../key-stores.ts';
import { invalidField } from '../problem.ts';
import { addCertificate, parsePem } from '../trust-store.ts';
import { base64, bodyOf, flag, labelled, readBody } from './body.ts';
import { ORDERED, readable } from './listing.ts';
import { created, NO_CONTENT, type Routes, requireRole, target } from './request.ts';

const newCertificate = bodyOf('certificate', 1).extend({
  cert: base64,
  certUse: z.enum(['rootCA', 'intermediateCA']).optional(),
  isSelfSigned: flag.optional(),
  trustStateDesired: z.enum(['trusted', 'untrusted']).optional(),
});

export const certificateRoutes: Routes = {
  ...readable('core/v1/certificates', ORDERED, ({ account }) => account.state.certificates),

  'POST core/v1/certificates': (request) => {
    requireRole(request, 'admin');
    const body = readBody(request, newCertificate);
    const pem = decode(body.cert);
    if (!parsePem(pem)) throw invalidField('cert', 'Not the base64 of a PEM certificate');
    return created(labelled(addCertificate(request.account, pem, body), body));
  },

  'DELETE core/v1/certificates/:id': (request) => {
    requireRole(request, 'admin');
    const { certificates } = request.account.state;
    const certificate = target(request, certificates);
    removeWhere(certificates, (candidate) => candidate === certificate);
    return NO_CONTENT;
  },
};
