import { createSdkAws } from '../lib/aws/sdk.ts';
import { catalogue } from '../lib/commands/catalogue.ts';
import { readConfig } from '../lib/config.ts';
import { createConsumer } from '../lib/dispatch/consume.ts';
import { createServices } from '../lib/dispatch/create-services.ts';
import { createJobRunner } from '../lib/dispatch/run-job.ts';
import { createLog } from '../lib/log.ts';

const servicesFor = createServices(readConfig(process.env, catalogue), createSdkAws(), createLog('worker'));

export const handler = createConsumer(servicesFor, createJobRunner(catalogue));
