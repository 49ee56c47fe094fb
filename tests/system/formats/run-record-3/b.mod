rho = 2;
