import * as z from 'zod';
import { decoded, read } from '../arguments.ts';
import { fileObject } from '../files.ts';
import { SlackError } from '../slack-error.ts';
import { newId } from '../workspace.ts';
import { type Method, perMinute } from './method.ts';

export const fileMethods: Record<string, Method> = {
  'files.getUploadURLExternal': {
    scopes: ['files:write'],
    rate: perMinute(100),
    run(workspace, args) {
      const { filename } = read(args, { filename: z.string().min(1), length: z.coerce.number().int().min(1) });
      const id = newId('F');
      const user = workspace.botUserId;
      workspace.files.set(id, { id, name: filename, content: Buffer.alloc(0), user, stage: 'reserved' });
      return { file_id: id, upload_url: `${workspace.origin}/upload/${id}` };
    },
  },
  'files.completeUploadExternal': {
    scopes: ['files:write'],
    rate: perMinute(100),
    run(workspace, args) {
      const { files, channel_id, initial_comment, thread_ts } = read(args, {
        files: z.preprocess(decoded, z.array(z.object({ id: z.string() })).min(1)),
        channel_id: z
          .string()
          .regex(/^[CGD]\w+$/)
          .optional(),
        initial_comment: z.string().default(''),
        thread_ts: z.string().optional(),
      });
      const stored = files.map(({ id }) => {
        const file = workspace.files.get(id);
        if (file?.stage !== 'uploaded') throw new SlackError('file_not_found', [id]);
        return file;
      });
      const channel = channel_id && workspace.writableChannel(channel_id).id;
      for (const file of stored) file.stage = 'complete';
      if (channel) {
        const shared = stored.map(({ id, name, content }) => ({ id, name, content }));
        workspace.post({ text: initial_comment, blocks: [] }, { channel, threadTs: thread_ts, files: shared });
      }
      return { files: stored.map((file) => fileObject(workspace, file)) };
    },
  },
};
