// The works that a run may cite. A field that was not seen in the work's own record or in a reference list is left out.

export interface Work {
  /** Each as "Surname, Initials". */
  authors: string[];
  year: number;
  title: string;
  /** Without it, the work is a report, which `howpublished` names. */
  journal?: string;
  howpublished?: string;
  volume?: string;
  number?: string;
  pages?: string;
  doi?: string;
}

export const WORKS = {
  au2023: {
    authors: ['Au, K. X.', 'Graham, M. M.', 'Thiery, A. H.'],
    year: 2023,
    title: 'Manifold lifting: Scaling Markov chain Monte Carlo to the vanishing noise regime',
    journal: 'J. R. Stat. Soc. B',
    volume: '85',
    number: '3',
    pages: '757–782',
    doi: '10.1093/jrsssb/qkad023',
  },
  bannister1978: {
    authors: ['Bannister, P. R.'],
    year: 1978,
    title: 'Extremely Low Frequency (ELF) field strength measurements made in Connecticut during 1976',
    howpublished: 'NASA STI/Recon Technical Report N, bibcode 1978STIN...7914289B',
  },
  bannister1999: {
    authors: ['Bannister, P. R.'],
    year: 1999,
    title: 'Further examples of seasonal variations of ELF radio propagation parameters',
    journal: 'Radio Sci.',
    volume: '34',
    pages: '199–208',
  },
  hoffman2014: {
    authors: ['Hoffman, M. D.', 'Gelman, A.'],
    year: 2014,
    title: 'The No-U-Turn Sampler: Adaptively setting path lengths in Hamiltonian Monte Carlo',
    journal: 'J. Mach. Learn. Res.',
    volume: '15',
    pages: '1593–1623',
  },
  ishaq1977: {
    authors: ['Ishaq, M.', 'Jones, D. Ll.'],
    year: 1977,
    title: 'Method of obtaining radiowave propagation parameters for the Earth-ionosphere duct at ELF',
    journal: 'Electron. Lett.',
    volume: '13',
    pages: '254–255',
  },
  jansen1999: {
    authors: ['Jansen, M. J. W.'],
    year: 1999,
    title: 'Analysis of variance designs for model output',
    journal: 'Comput. Phys. Commun.',
    volume: '117',
    pages: '35–43',
    doi: '10.1016/S0010-4655(98)00154-4',
  },
  kirillov2002: {
    authors: ['Kirillov, V. V.', 'Kopeykin, V. N.'],
    year: 2002,
    title: 'Solution of 2D telegraph equations with anisotropic parameters (in Russian)',
    journal: 'Izv. VUZOV Radiofizika',
    volume: '45',
    pages: '1011–1024',
  },
  kudintseva2016: {
    authors: ['Kudintseva, I. G.', 'Nickolaenko, A. P.', 'Rycroft, M. J.', 'Odzimek, A.'],
    year: 2016,
    title: 'AC and DC global electric circuit properties and the height profile of atmospheric conductivity',
    journal: 'Ann. Geophys.',
    volume: '59',
    number: '5',
    pages: 'A0545',
    doi: '10.4401/ag-6870',
  },
  madden1965: {
    authors: ['Madden, T.', 'Thompson, W.'],
    year: 1965,
    title: 'Low frequency electromagnetic oscillations of the Earth-ionosphere cavity',
    journal: 'Rev. Geophys.',
    volume: '3',
    pages: '211–254',
  },
  markson2007: {
    authors: ['Markson, R.'],
    year: 2007,
    title: 'The global circuit intensity: Its measurement and variation over the last 50 years',
    journal: 'Bull. Am. Meteorol. Soc.',
    volume: '88',
    pages: '223–241',
  },
  mushtak2002: {
    authors: ['Mushtak, V. C.', 'Williams, E. R.'],
    year: 2002,
    title: 'ELF propagation parameters for uniform models of the Earth-ionosphere waveguide',
    journal: 'J. Atmos. Sol.-Terr. Phys.',
    volume: '64',
    pages: '1989–2001',
  },
  nickolaenko2008: {
    authors: ['Nickolaenko, A. P.'],
    year: 2008,
    title:
      'ELF attenuation factor derived from distance dependence of radio wave amplitude propagating from an artificial source',
    journal: 'Telecomm. Radio Eng.',
    volume: '67',
    pages: '1621–1629',
  },
  nishimura2020: {
    authors: ['Nishimura, A.', 'Dunson, D.'],
    year: 2020,
    title: 'Recycling intermediate steps to improve Hamiltonian Monte Carlo',
    journal: 'Bayesian Anal.',
    volume: '15',
    number: '4',
  },
  saltelli2010: {
    authors: ['Saltelli, A.', 'Annoni, P.', 'Azzini, I.', 'Campolongo, F.', 'Ratto, M.', 'Tarantola, S.'],
    year: 2010,
    title:
      'Variance based sensitivity analysis of model output. Design and estimator for the total sensitivity index',
    journal: 'Comput. Phys. Commun.',
    volume: '181',
    pages: '259–270',
    doi: '10.1016/j.cpc.2009.09.018',
  },
  thomson2007: {
    authors: ['Thomson, N. R.', 'Clilverd, M. A.', 'McRae, W. M.'],
    year: 2007,
    title: 'Nighttime ionospheric D region parameters from VLF phase and amplitude',
    journal: 'J. Geophys. Res.',
    volume: '112',
    pages: 'A07304',
    doi: '10.1029/2007JA012271',
  },
  thomson2011: {
    authors: ['Thomson, N. R.', 'Clilverd, M. A.', 'Rodger, C. J.'],
    year: 2011,
    title: 'Daytime midlatitude D region parameters at solar minimum from short-path VLF phase and amplitude',
    journal: 'J. Geophys. Res.',
    volume: '116',
    pages: 'A03310',
    doi: '10.1029/2010JA016248',
  },
  vehtari2021: {
    authors: ['Vehtari, A.', 'Gelman, A.', 'Simpson, D.', 'Carpenter, B.', 'Bürkner, P.-C.'],
    year: 2021,
    title:
      'Rank-normalization, folding, and localization: An improved R-hat for assessing convergence of MCMC',
    journal: 'Bayesian Anal.',
    volume: '16',
    pages: '667–718',
    doi: '10.1214/20-BA1221',
  },
  welch1967: {
    authors: ['Welch, P. D.'],
    year: 1967,
    title:
      'The use of fast Fourier transform for the estimation of power spectra: A method based on time averaging over short, modified periodograms',
    journal: 'IEEE Trans. Audio Electroacoust.',
    volume: '15',
    pages: '70–73',
    doi: '10.1109/TAU.1967.1161901',
  },
} satisfies Record<string, Work>;

export type WorkKey = keyof typeof WORKS;

/** As CITATION.cff gives it. */
export function softwareWork(version: string): Work {
  return {
    authors: ['The kneefit contributors'],
    year: 2026,
    title:
      "kneefit: the atmosphere's conductivity profile from ELF, Schumann-resonance and global-circuit observations",
    howpublished: `Software, version ${version}`,
  };
}
