import * as z from 'zod';

export const UploadedFile = z.object({ name: z.string(), size: z.number(), url: z.string() });
export type UploadedFile = z.infer<typeof UploadedFile>;

/** What a person entered, by block id. An input that was left empty is absent. */
export const Values = z.lazy(() => z.record(z.string(), z.union([z.string(), z.array(z.string()), UploadedFile])));
export type Values = z.infer<typeof Values>;

const Selected = z.object({ value: z.string() });
const InputState = z.lazy(() =>
  z.object({
    value: z.string().nullish(),
    selected_user: z.string().nullish(),
    selected_conversation: z.string().nullish(),
    selected_option: Selected.nullish(),
    selected_options: z.array(Selected).nullish(),
    files: z
      .array(
        z.object({
          name: z.string().catch('file'),
          size: z.number().catch(0),
          url_private_download: z.string().optional(),
          url_private: z.string().optional(),
        }),
      )
      .nullish(),
  }),
);

export const ViewState = z.lazy(() =>
  z.object({ values: z.record(z.string(), z.record(z.string(), InputState)) }).transform(({ values }) => {
    const entered: Values = {};
    for (const [blockId, inputs] of Object.entries(values)) {
      const [input = {}] = Object.values(inputs);
      const file = input.files?.[0];
      const value =
        (file && { name: file.name, size: file.size, url: file.url_private_download ?? file.url_private ?? '' }) ??
        (input.selected_options?.length ? input.selected_options.map((each) => each.value) : undefined) ??
        (input.selected_option?.value || input.selected_user || input.selected_conversation || input.value);
      if (value) entered[blockId] = value;
    }
    return entered;
  }),
);
