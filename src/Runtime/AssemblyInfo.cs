// Generated members return our types, which would otherwise draw warnings in a project that is itself compliant.
[assembly: CLSCompliant(true)]
