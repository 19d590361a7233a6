import './no-eval.js';
import { messageOf } from '../common/errors.js';
import { startKernel } from '../physics/fast/instance.js';
import { wireEditing, wireFiles, wireFitting } from './controls.js';
import { byId } from './dom.js';
import { serveFits } from './fitting.js';
import type { PageData } from './page.js';
import { Session } from './session.js';

function solverStarts(): boolean {
  try {
    startKernel();
    return true;
  } catch (error) {
    byId('fault').textContent = messageOf(error);
    return false;
  }
}

// One script is both the page and its worker, so that the file holds the physics once.
if (typeof document === 'undefined') {
  serveFits();
} else if (solverStarts()) {
  const { sketch, warnings } = JSON.parse(byId('data').textContent) as PageData;
  const session = new Session(sketch);
  wireEditing(session);
  wireFitting(session, byId('program').textContent);
  wireFiles(session);
  session.say(warnings, 'caution');
}
