"""A Python client for a toaweb service. It needs no Django settings.

>>> client = Client("http://127.0.0.1:8000")
>>> evaluation = client.submit([(39.0, 116.0), (39.9, 114.8), (39.9, 117.2), (38.1, 117.1), (38.1, 114.9)]).wait()
>>> evaluation.coverage(threshold_km=1).equivalent_radius_km
"""

from toaweb.client.errors import ApiError, ClientError, JobError, Problem, UnreachableError
from toaweb.client.projects import Project
from toaweb.client.results import Coverage, Rasters
from toaweb.client.service import Client
from toaweb.client.uploads import Upload
from toaweb.client.work import Comparison, Evaluation, Study

__all__ = [
    "ApiError",
    "Client",
    "ClientError",
    "Comparison",
    "Coverage",
    "Evaluation",
    "JobError",
    "Problem",
    "Project",
    "Rasters",
    "Study",
    "UnreachableError",
    "Upload",
]
