"""The covariance of a sampler, from its responses to unit innovations."""

import numpy as np


def covariance(sampler):
    responses = sampler.transform(np.eye(sampler.draws))
    return responses.T @ responses
