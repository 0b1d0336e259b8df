import { getPresets } from "../api/presets.js";
import { restoreView, trackView } from "../state/link.js";
import { mountStudies } from "../studies/panel.js";
import { startPage } from "../ui/page.js";
import { mountAloft } from "../workspace/aloft.js";
import { mountEditor } from "../workspace/editor.js";
import { copyFromAddress, openStore } from "../workspace/opening.js";
import { mountPlans } from "../workspace/plans.js";
import { mountProject } from "../workspace/project/buttons.js";
import { mountQuestions } from "../workspace/questions.js";
import { mountCatalogue } from "../workspace/region/catalogue.js";
import { mountRegion } from "../workspace/region/panel.js";
import { mountTerrain } from "../workspace/region/terrain.js";
import { mountResults } from "../workspace/results.js";
import { acceptDropsAndPastes } from "../workspace/sources.js";
import { mountStage } from "../workspace/stage.js";
import { Workspace } from "../workspace/workspace.js";

const PARTS = [
  mountPlans,
  mountProject,
  mountEditor,
  mountRegion,
  mountTerrain,
  mountCatalogue,
  mountQuestions,
  mountStage,
  mountAloft,
  mountResults,
  mountStudies,
  acceptDropsAndPastes,
];

startPage(async () => {
  const presets = await getPresets();
  const store = await openStore(presets);
  const copied = await copyFromAddress(store, presets);
  const workspace = new Workspace(presets, store);
  if (workspace.runs.resultOf(store.plan)) workspace.tool = "read";
  if (copied || !restoreView(workspace.map)) workspace.fit();
  trackView(workspace.map);
  for (const mount of PARTS) mount(workspace);
});
