import { APP_ID, BOT_USER_ID, TEAM } from '../directory.ts';
import { viewPayload } from '../views.ts';
import { newId } from '../workspace.ts';
import { type AppLink, type Delivery, VERIFICATION_TOKEN } from './app-link.ts';

export function openHome(link: AppLink, userId: string, tab: 'home' | 'messages'): Promise<Delivery> {
  const { workspace } = link;
  const home = tab === 'home' ? workspace.homeOf(userId) : undefined;
  const envelope = {
    type: 'event_callback',
    token: VERIFICATION_TOKEN,
    team_id: TEAM.id,
    api_app_id: APP_ID,
    event_id: newId('Ev'),
    event_time: Math.floor(Date.now() / 1000),
    authorizations: [
      { enterprise_id: null, team_id: TEAM.id, user_id: BOT_USER_ID, is_bot: true, is_enterprise_install: false },
    ],
    is_ext_shared_channel: false,
    event: {
      type: 'app_home_opened',
      user: userId,
      channel: workspace.dmOf(userId),
      tab,
      view: home && viewPayload(home),
      event_ts: workspace.timestamp(),
    },
  };
  return link.send(JSON.stringify(envelope), 'application/json');
}
