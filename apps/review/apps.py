from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "apps.review"

    def ready(self) -> None:
        from apps.facilities.lifecycle import removing
        from apps.review.releasing import refuse_removal

        removing.connect(refuse_removal)
