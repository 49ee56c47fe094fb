rho = 1;
