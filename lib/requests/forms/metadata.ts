import * as z from 'zod';

/** Open modals and posted cards outlive a release, so these names and shapes never change. */

export const FORM_CALLBACK = 'request.submit';
export const DECISION_CALLBACK = 'request.decide';

export const ACTIONS = {
  review: 'request.review',
  approve: 'request.approve',
  cancel: 'request.cancel',
  edit: 'request.edit',
  reveal: 'secret.reveal',
} as const;

/** `awaits` is the picker that must be answered before the form is whole. */
export const FormMetadata = z.lazy(() =>
  z.object({ command: z.string(), needsReason: z.boolean(), awaits: z.string().optional() }),
);
export type FormMetadata = z.infer<typeof FormMetadata>;

/** `confirm` lets the slack function show a slip beside its field. The worker checks it again. */
export const DecisionMetadata = z.lazy(() =>
  z.object({
    requestId: z.string(),
    confirm: z.string().optional(),
    home: z.boolean().optional(),
  }),
);
export type DecisionMetadata = z.infer<typeof DecisionMetadata>;
