import './no-eval.js';
import { wireEditing, wireFiles, wireFitting } from './controls.js';
import { byId } from './dom.js';
import { serveFits } from './fitting.js';
import type { PageData } from './page.js';
import { Session } from './session.js';

// One script is both the page and its worker, so that the file holds the physics once.
if (typeof document === 'undefined') {
  serveFits();
} else {
  const { sketch, warnings } = JSON.parse(byId('data').textContent) as PageData;
  const session = new Session(sketch);
  wireEditing(session);
  wireFitting(session, byId('program').textContent);
  wireFiles(session);
  session.say(warnings, 'caution');
}
