import { KeyError, underKey } from '../../common/errors.js';
import { required } from '../../model/fields.js';
import { soundingRows } from '../../model/measurements/table-columns.js';
import { storedProfile } from '../../profile/nodes.js';
import { isFontFile } from '../files.js';
import { withDistinctNames, type ListedProfile } from '../profile-names.js';
import { baseName, chosenProfile } from '../profile-source.js';
import type { ConfigData } from './config-data.js';
import type { FiguresConfig, OverlayConfig } from './figures.js';

type Drawn = ListedProfile & Pick<OverlayConfig, 'height_km' | 'lg_sigma'>;

function drawn(given: string | OverlayConfig, data: ConfigData): Drawn[] {
  const { source, label, height_km, lg_sigma, band, ...options } =
    typeof given === 'string' ? ({ source: given } as OverlayConfig) : given;
  if (source === undefined) {
    const remedy = 'Give a source, or both height_km and lg_sigma.';
    if (required(height_km, 'height_km', remedy).length !== required(lg_sigma, 'lg_sigma', remedy).length)
      throw new KeyError(['lg_sigma'], 'Give one value for each height.');
    if (band && [band.low, band.high].some(({ length }) => length !== band.height_km.length))
      throw new KeyError(['band'], 'Give one low and one high value for each height.');
    return [{ name: 'overlay', source: 'overlay', label, options, height_km, lg_sigma, band }];
  }
  if (height_km ?? lg_sigma ?? band) throw new KeyError(['source'], 'Give either source or nodes, not both.');
  const origin = { source, label, options };
  // Nothing is computed from a sounding here, so it need not reach the ground.
  if (options.below === undefined && data.isSounding(source, options)) {
    const rows = soundingRows(data.sounding(source, options)).toSorted((a, b) => a.place - b.place);
    return [
      {
        ...origin,
        name: [baseName(source), options.column].filter(Boolean).join(' '),
        height_km: rows.map(({ place }) => place),
        lg_sigma: rows.map(({ values }) => values[0]),
      },
    ];
  }
  const all = data.profiles(source, options);
  return (options.profile === undefined ? all : [chosenProfile(all, options.profile, source)]).map((one) => {
    const { height_km, lg_sigma } = one.median ?? storedProfile(one.profile);
    return { ...origin, name: one.name, key: one.key, height_km, lg_sigma, band: one.band };
  });
}

/** Replaces each overlay's file by its nodes. */
export function loadFigures(config: FiguresConfig, data: ConfigData): FiguresConfig {
  const { font, overlay } = config;
  const curves = overlay?.flatMap((given, i) => underKey(['overlay', i], () => drawn(given, data)));
  return {
    ...config,
    ...(font !== undefined && isFontFile(font) && { font: data.absolutePath(font) }),
    ...(curves && {
      overlay: withDistinctNames(curves).map(({ name, height_km, lg_sigma, band }) => ({
        label: name,
        height_km,
        lg_sigma,
        ...(band && { band }),
      })),
    }),
  };
}
