"""How a network has performed, from its own catalogue, and the model fitted to it. The names here are the public API.

>>> result = audit(AuditStudy(catalogue, network, Settings(method="weighted"), region=province))
>>> evaluate(result.fitted.network, settings=result.fitted.settings, region=province)
"""

from locator.audit.study import AuditResult, AuditStudy, audit

__all__ = ["AuditResult", "AuditStudy", "audit"]
