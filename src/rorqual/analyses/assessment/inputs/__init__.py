"""The stock file, validated into the model of an assessment."""
