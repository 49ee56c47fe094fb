"""Every function of `results` gives the value in oo_, as Octave itself reads that."""

import shutil

from harness import SOURCE
from solving import DynareTest

HEAD = """\
var y c k;
varexo e u;
parameters rho a;
rho = 0.7; a = 0.3;
model;
y = 1 + rho*(y(-1) - 1) + e;
k = a*k(-1)^0.5 + 0.1*y - u;
c = 0.5*c(+1) + y - k(-1) + k(-2);
end;
initval; y = 1; k = 0.25; c = 2; end;
steady;
"""
SHOCKS = "shocks; var e; stderr 0.1; var u; stderr 0.02; end;\n"
MOMENTS = "stoch_simul(order=2, irf=0); stoch_simul(order=1, irf=9) k y c;\nloss = oo_.var(1, 1) / 3;\n"
FORESIGHT = """\
shocks; var e; periods 2; values 0.1; end;
perfect_foresight_setup(periods=20); perfect_foresight_solver;
"""
ESTIMATION = """\
estimated_params; rho, beta_pdf, 0.6, 0.1; stderr e, inv_gamma_pdf, 0.1, 1; end;
varobs y;
estimation(datafile=us, mode_compute=4, mh_replic=200, mh_nblocks=1, mh_jscale=1.5, nodiagnostic,
           plot_priors=0);
"""
CASES = {
    "stochastic": (SHOCKS + MOMENTS, {
        "steady(c)": "oo_.steady_state(2)", "mean(k)": "oo_.mean(1)", "var(y)": "oo_.var(2, 2)",
        "std(c)": "sqrt(oo_.var(3, 3))", "corr(k, c)": "oo_.var(1, 3) / sqrt(oo_.var(1, 1) * oo_.var(3, 3))",
        "corr(c, y)": "oo_.var(2, 3) / sqrt(oo_.var(2, 2) * oo_.var(3, 3))",
        "autocorr(k, 3)": "oo_.autocorr{3}(1, 1)", "share(k, u)": "oo_.variance_decomposition(1, 2)",
        "irf(c, u, 2)": "oo_.irfs.c_u(2)", "peak(k, e)": "max(oo_.irfs.k_e)",
        "peak(k, u)": "min(oo_.irfs.k_u)", "loss": "oo_.var(1, 1) / 3", "a": "M_.params(2)"}),
    "foresight": (FORESIGHT, {
        "path(c, 1)": "oo_.endo_simul(2, M_.maximum_lag + 1)", "path(e, 2)": "0.1",
        "path(k, 0)": "oo_.endo_simul(3, M_.maximum_lag)", "steady(k)": "oo_.steady_state(3)",
        "path(y, 2)": "oo_.endo_simul(1, M_.maximum_lag + 2)"}),
    "estimation": (SHOCKS + ESTIMATION, {
        "mode(rho)": "oo_.posterior_mode.parameters.rho", "mode(e)": "oo_.posterior_mode.shocks_std.e",
        "posterior_mean(rho)": "oo_.posterior_mean.parameters.rho", "rho": "M_.params(1)",
        "posterior_mean(e)": "oo_.posterior_mean.shocks_std.e",
        "density(laplace)": "oo_.MarginalDensity.LaplaceApproximation",
        "density(harmonic_mean)": "oo_.MarginalDensity.ModifiedHarmonicMean"}),
}


class AgainstOctave(DynareTest):
    def test_every_function(self):
        self.write("estimation/us.m", "y = 1 + sin((1:30)' .^ 2) / 9;\n")
        self.write_all({f"{name}/m.mod": HEAD + commands for name, (commands, _) in CASES.items()})
        self.solve()
        script = "".join(f"load {name}/m/Output/m_results.mat;"
                         f"printf('%.17g\\n', {', '.join(terms.values())});"
                         for name, (_, terms) in CASES.items())
        wanted = iter(self.octave(script, "build").split())
        for name, (_, terms) in CASES.items():
            row, = self.json("results", name, *(f"--show={term}" for term in terms)).events("result")
            for term in terms:
                # Only a correlation is computed from the summary in another order than here.
                value = float(next(wanted))
                self.assertAlmostEqual(row[term], value, delta=4e-16 if "corr(" == term[:5] else 0, msg=term)

    def test_responses_of_any_shape_and_value_keep_their_names(self):
        self.write("m.mod", "var y c k;\nvarexo e Infl;\nmodel;\ny = e; c = Infl; k = y;\nend;\nsteady;\n"
                            "verbatim;\noo_.irfs = struct('y_e', [NaN 0.1], 'c_e', [], 'k_e', int8([1; 2]), "
                            "'y_Infl', -Inf, 'k_Infl', [2i 3]);\nend;\n")
        self.solve()
        self.assertEqual(self.summary("m")["irf"], {"y,e": ["NaN", 0.1], "c,e": [], "k,e": [1, 2],
                                                    "y,Infl": ["-Inf"], "k,Infl": ["NaN", 3]})

    def test_a_sparse_response_leaves_the_others_as_they_are(self):
        self.write("m.mod", "var y c;\nvarexo e;\nmodel;\ny = e; c = y;\nend;\nsteady;\n"
                            "verbatim;\noo_.irfs = struct('y_e', sparse([1 0]), 'c_e', [-0 2]);\nend;\n")
        self.solve()
        self.assertIn('"y,e":[1,0],\n "c,e":[-0,2]', self.read("build/m.summary.json"))


class PolicyExample(DynareTest):
    def test_a_row_of_the_table_gives_the_variance_of_the_closed_form(self):
        shutil.copytree(SOURCE / "examples/policy", self.root, dirs_exist_ok=True)
        self.solve("economies.sweep/rigid_hawk")
        show = "--show=v=var(pi)*share(pi, e_u)/100"
        row, = self.json("results", "economies.sweep/rigid_hawk", show).events()
        beta, kappa, sigma, rho, size, phi_pi, phi_y = 0.99, 0.03, 2, 0.7, 0.1, 3, 0.125
        impact = 1 / (1 - beta * rho + kappa * (phi_pi - rho) / (sigma * (1 - rho) + phi_y))
        self.assertAlmostEqual(row["v"], (impact * size) ** 2 / (1 - rho ** 2), places=12)
