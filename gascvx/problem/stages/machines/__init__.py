"""Stages that find schedules for real machines. They prove nothing."""
