"""Priors, likelihoods, samplers, maximum likelihood and simulation tests."""
