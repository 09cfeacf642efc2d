"""How the demand of linked items passes from one to another, before any policy is searched for."""
