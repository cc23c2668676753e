const WHERE = `  --stage <name>     The deployment. Default: prod
  --region <region>  Default: AWS_REGION, or the region of the AWS profile
  --profile <name>   The AWS profile. Default: AWS_PROFILE`;

const NO_ASTRA = `  --skip-astra       Do not call Astra from here, where only the VPC has a route to it`;

export const USAGE = {
  demo: `Usage: astra-chatops demo [options]

Runs the app against a simulated Slack, Astra and AWS on this machine, with a chat page.

  --run "<command>"  Print the answer to one command and exit
  --as <person>      Who runs it, such as viewer, member or admin. Default: owner
  --port <port>      The page's port. Default: 4300
  --no-open          Do not open a browser`,

  try: `Usage: astra-chatops try [options]

Runs the app on this machine against your Astra, your Slack or both, with nothing deployed.

  --allow-changes    Let it write to your Astra. Without this it only reads
  --run "<command>"  Print the answer to one command and exit. It uses no Slack
  --as <email>       The Astra user to act as. Default: the token's. Repeat it to put more users on the page
  --port <port>      The page's port. Default: 4300
  --no-open          Do not open a browser
  --verbose          Print the functions' logs

Your Astra, behind a chat page:
  ASTRA_URL, ASTRA_ACCOUNT_ID, ASTRA_TOKEN, ASTRA_USER_EMAIL, ASTRA_CA_FILE (optional)
Your Slack, with the app of \`astra-chatops manifest --socket-mode\`, and your Astra or a simulated one:
  SLACK_BOT_TOKEN, SLACK_APP_TOKEN, APPROVALS_CHANNEL, NOTIFY_CHANNEL
With neither set, it asks for your Astra.`,

  setup: `Usage: astra-chatops setup [options]

Creates the Slack app, checks and stores its secrets, deploys the stack and runs doctor. It is safe to run again.

${WHERE}
  --dry-run          Check and package everything, and change nothing
  --link <email>=<Slack member id>
                     Link an Astra owner whose email matches nobody in Slack
${NO_ASTRA}

It asks for whichever of these the environment does not give:
  SLACK_BOT_TOKEN, SLACK_SIGNING_SECRET, APPROVALS_CHANNEL, NOTIFY_CHANNEL,
  ASTRA_URL, ASTRA_ACCOUNT_ID, ASTRA_TOKEN, ASTRA_USER_EMAIL, ASTRA_CA_FILE (optional),
  ALARM_EMAIL (optional)
docs/configuration.md lists the other settings.`,

  doctor: `Usage: astra-chatops doctor [options]

Checks a deployment, and says how to fix what is wrong. It changes nothing.

${WHERE}
${NO_ASTRA}
  --json             Print the findings as JSON

With TABLE_NAME set and no --stage, it checks what the environment describes instead of a stack.`,

  manifest: `Usage: astra-chatops manifest [--url <request URL> | --socket-mode]

Prints the Slack app manifest as JSON. SLASH_COMMAND names its command, and the app after it.

  --url <URL>        The stack's RequestUrl. Without it the manifest only creates the app, with no command or events
  --socket-mode      The app for \`astra-chatops try\`, which needs no URL`,
};

export const OVERVIEW = `Usage: astra-chatops <command> [options]

Runs NetApp Astra Control's infrastructure workflows from Slack.

  demo      See it on this machine, with no account anywhere
  try       Run it on this machine against your own Astra or Slack
  setup     Create the Slack app and deploy to AWS
  doctor    Check a deployment
  manifest  Print the Slack app manifest

  --help     This text. After a command, that command's options
  --version  The version

Exit status: 0 done, 1 something failed, 2 wrong options or settings, 130 interrupted.`;
