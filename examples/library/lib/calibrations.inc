// Made-up calibrations. Each says only how it differs from the baseline.

@#define baseline = {beta: 0.99, sigma: 1, kappa: 0.1, rho_d: 0.8, rho_u: 0.5}

@#define CALIBRATIONS = {baseline: baseline, \\
                         sticky: baseline + {kappa: 0.02}, \\
                         persistent: baseline + {rho_d: 0.95, rho_u: 0.8}}
