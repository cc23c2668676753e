# `npm run package`, `npm run deploy` and `astra-chatops setup` build the bundles and then run osls on this file.
service: astra-chatops
frameworkVersion: "4"
configValidationMode: error

custom:
  # The settings, the constants shared with the code, and the table, queues, roles and alarms. See infra/stack/.
  stack: ${file(./${env:ASTRA_CHATOPS_STACK, 'infra/stack/load.cjs'})}

provider:
  name: aws
  stage: prod
  runtime: nodejs24.x
  architecture: arm64
  deploymentMethod: direct
  versionFunctions: false
  logRetentionInDays: ${self:custom.stack.logRetentionDays}
  environment: ${self:custom.stack.environment}

package:
  individually: true
  excludeDevDependencies: false
  patterns: ["!**"]

functions:
  slack:
    description: Verifies requests from Slack and queues them
    handler: dist/slack/index.handler
    package:
      patterns: [dist/slack/index.cjs]
    role: SlackRole
    timeout: ${self:custom.stack.timeout.slack}
    memorySize: ${self:custom.stack.memory.slack}
    environment: ${self:custom.stack.ownEnvironment.slack}
    events:
      - httpApi:
          method: POST
          path: ${self:custom.stack.requestPath}

  worker:
    description: Authorises and runs each job
    handler: dist/worker/index.handler
    package:
      patterns: [dist/worker/index.cjs]
    role: WorkerRole
    timeout: ${self:custom.stack.timeout.worker}
    memorySize: ${self:custom.stack.memory.worker}
    vpc: ${self:custom.stack.vpc, null}
    environment: ${self:custom.stack.ownEnvironment.worker}
    # It waits by queueing to itself, and Lambda would stop that chain as a loop after about 16 hops.
    recursiveLoop: Allow
    events:
      - sqs:
          arn: !GetAtt JobQueue.Arn
          batchSize: ${self:custom.stack.batchSize}
          functionResponseType: ReportBatchItemFailures
          # Unlike reserved concurrency, this holds messages back without using up their deliveries.
          maximumConcurrency: ${self:custom.stack.workerConcurrency}

  watcher:
    description: Notices changes in Astra, and resumes work that stalled
    handler: dist/watcher/index.handler
    package:
      patterns: [dist/watcher/index.cjs]
    role: WatcherRole
    timeout: ${self:custom.stack.timeout.watcher}
    memorySize: ${self:custom.stack.memory.watcher}
    vpc: ${self:custom.stack.vpc, null}
    environment: ${self:custom.stack.ownEnvironment.watcher}
    # The next run is the retry.
    maximumRetryAttempts: 0
    maximumEventAge: 60
    events:
      - schedule: rate(1 minute)

resources:
  Description: Astra ChatOps, a Slack app for NetApp Astra Control
  Resources: ${self:custom.stack.resources}
  Outputs: ${self:custom.stack.outputs}
  extensions:
    HttpApiStage:
      Properties:
        DefaultRouteSettings:
          ThrottlingRateLimit: 50
          ThrottlingBurstLimit: 100
