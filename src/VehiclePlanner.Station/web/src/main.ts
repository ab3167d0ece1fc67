import "leaflet/dist/leaflet.css";
import "./style.css";
import { startFeed } from "./feed";
import { showPlot } from "./front/plot";
import { showMap } from "./map/view";
import { showChoice } from "./panels/choice";
import { showDecision } from "./panels/decision";
import { showGoal } from "./panels/goal";
import { showHeader } from "./panels/header";
import { logChanges } from "./panels/log";
import { showManual } from "./panels/manual";
import { showProgress } from "./panels/progress";
import { showThreats } from "./panels/threats";
import { showVehicle } from "./panels/vehicle";

// The header comes first, so that Stop works whatever else fails.
showHeader();
startFeed();
showMap();
showGoal();
showChoice();
showPlot();
showDecision();
showProgress();
showManual();
showVehicle();
showThreats();
logChanges();
