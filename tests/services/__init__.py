"""Throwaway Postgres and Redis servers, on free ports of this machine."""
