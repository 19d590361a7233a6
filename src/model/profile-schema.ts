import * as z from 'zod';
import { ELECTRONS_FROM_KM, IONS_TO_KM } from '../profile/electrons.js';
import { extensionKeys } from './extensions.js';
import { fileFields, heightKm, lgSigma, oneOrMany, origin, positive, profileTableOptions } from './fields.js';
import { geomagneticSchema } from './geomagnetic-schema.js';
import { freeSchema, parameterSchema } from './parameters.js';

export const MAX_LAYERS = 200;

const name = z.string().min(1).optional().describe('The first part of its parameters’ names');
const height = (description: string): ReturnType<typeof parameterSchema> =>
  parameterSchema(heightKm, description);
const factor = (description: string): ReturnType<typeof parameterSchema> =>
  parameterSchema(positive, description);
const scaleHeightKm = z
  .number()
  .refine((H) => H !== 0, 'A scale height cannot be 0. For a uniform layer give a large one, such as 1e6.');

const layerSchema = z.strictObject({
  name,
  top_km: height("The layer's top"),
  scale_height_km: parameterSchema(scaleHeightKm, 'The e-folding height of σ, negative if σ falls', true),
});

const disturbanceSchema = z.discriminatedUnion('kind', [
  z
    .strictObject({
      kind: z.literal('ledge'),
      name,
      from_km: height('Its bottom'),
      to_km: height('Its top'),
      factor: factor('The factor by which σ is multiplied'),
      edge_km: positive.default(0.1).describe('The thickness of each edge'),
    })
    .describe('σ multiplied by a factor over a few km, with sharp edges'),
  z
    .strictObject({
      kind: z.literal('scale'),
      name,
      from_km: height('The bottom of the range; the ground by default').optional(),
      to_km: height('The top of the range; the top of the profile by default').optional(),
      factor: factor('The factor by which σ is multiplied'),
      factor_at_top: factor('A different factor at the top; lg σ changes linearly towards it').optional(),
      edge_km: positive.default(1).describe('The thickness of each edge'),
    })
    .describe('σ scaled over a range of heights'),
  z
    .strictObject({
      kind: z.literal('shift'),
      name,
      by_km: parameterSchema(z.number(), 'The change in height; a negative value lowers the ionosphere'),
      above_km: height('The profile above this height moves without changing its shape').default(60),
      fixed_below_km: heightKm
        .default(30)
        .describe(
          'The profile below this height does not move; the part between the two heights is stretched',
        ),
    })
    .describe('The ionosphere lowered or raised'),
  z
    .strictObject({
      kind: z.literal('correction'),
      name,
      height_km: z
        .array(heightKm)
        .min(1)
        .max(MAX_LAYERS)
        .refine((list) => list.every((h, i) => i === 0 || h > list[i - 1]), 'Heights must rise.'),
      lg_factor: oneOrMany(parameterSchema(lgSigma, 'What is added to lg σ')).describe(
        'One value for each height, or a single setting that is used for each height',
      ),
    })
    .describe('A piecewise-linear term added to lg σ'),
  z
    .strictObject({
      kind: z.literal('smooth'),
      name,
      sd: parameterSchema(positive, 'The standard deviation of the curve, in lg σ').default(1),
      length_km: parameterSchema(positive, 'The length of its Matérn 3/2 correlation').default(20),
      step_km: positive.default(2.5).describe('The distance between its nodes'),
      from_km: heightKm.optional().describe('The curve is 0 up to this height'),
      to_km: heightKm.optional().describe('Above this height the curve has its full standard deviation'),
      top_km: heightKm.positive().optional().describe('Its last node; by default the top of the profile'),
      deviates: oneOrMany(z.union([z.number(), freeSchema(z.number())]))
        .optional()
        .describe(
          'kneefit stores a fitted curve here, as a standard normal number for each node. You need not set it',
        ),
    })
    .describe('A free curve of no fixed form, added to lg σ'),
]);

const join = {
  ions_to_km: heightKm.default(IONS_TO_KM).describe('The original profile is used up to this height'),
  electrons_from_km: heightKm
    .default(ELECTRONS_FROM_KM)
    .describe('The conductivity of the electrons is used above this height'),
};

const ionosphereSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('wait-spies'),
    h_prime_km: height('The reference height h′'),
    beta_per_km: parameterSchema(positive, 'The sharpness β'),
    top_km: heightKm.default(110),
    ...join,
  }),
  z.strictObject({
    kind: z.literal('electron-density'),
    ...fileFields,
    column: profileTableOptions.column,
    height_km: z.array(heightKm).optional(),
    electrons_per_m3: z.array(z.number().min(0)).optional(),
    ...join,
  }),
]);

/** Judged on the raw layers, so that it is reported beside any other mistake in them. */
function checkLayerOrder(layers: unknown, context: z.RefinementCtx): void {
  if (!Array.isArray(layers)) return;
  let belowKm = 0;
  (layers as ({ top_km?: number | { start?: unknown } | null } | null)[]).forEach((layer, i) => {
    const top = typeof layer?.top_km === 'object' ? layer.top_km?.start : layer?.top_km;
    if (typeof top !== 'number' || !Number.isFinite(top)) return;
    if (top <= belowKm) {
      const message = `Layers are out of order: this top, ${top} km, is not above ${i === 0 ? 'the ground' : `the one before, ${belowKm} km`}. List them from the ground up.`;
      context.addIssue({ code: 'custom', path: [i, 'top_km'], message, params: { layerOrder: true } });
    }
    belowKm = top;
  });
}

export const profileSchema = z
  .strictObject({
    ground_lg_sigma: parameterSchema(lgSigma, 'lg σ at the ground, σ in S/m').optional(),
    layers: z
      .array(layerSchema)
      .min(1)
      .max(MAX_LAYERS)
      .superRefine(checkLayerOrder, { when: () => true })
      .optional()
      .describe('A knee model, from the ground up'),
    from: z
      .string()
      .min(1)
      .optional()
      .describe('The name of another profile. This one is built on it, and changes whenever it changes'),
    source: z.string().min(1).optional().describe('hybrid, a table, a YAML file or a run folder'),
    ...profileTableOptions,
    origin,
    height_km: z.array(heightKm).optional().describe('Heights of nodes, from 0'),
    lg_sigma: z.array(lgSigma).optional().describe('lg σ at those nodes'),
    form: z
      .string()
      .min(1)
      .optional()
      .describe('A form that a program gives to the library, in extensions.forms'),
    ...extensionKeys,
    ionosphere: ionosphereSchema
      .optional()
      .describe('Replaces the upper part of the profile by the conductivity of electrons'),
    geomagnetic: geomagneticSchema.optional(),
    disturbances: z
      .array(disturbanceSchema)
      .max(50)
      .optional()
      .describe('Changes that are applied to the profile, in this order'),
  })
  .describe('σ(h): a knee model, a source, nodes, or another profile');

export type ProfileConfig = z.output<typeof profileSchema>;
export type LayerConfig = z.output<typeof layerSchema>;
export type DisturbanceConfig = z.output<typeof disturbanceSchema>;
export type IonosphereConfig = z.output<typeof ionosphereSchema>;

export function layerName(layer: LayerConfig, i: number): string {
  return layer.name ?? `layer${i + 1}`;
}

export function disturbanceName(disturbance: DisturbanceConfig): string {
  return disturbance.name ?? disturbance.kind;
}
