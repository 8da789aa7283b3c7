# Flags for the OpenFeature operator. Their outcomes are shown on the sample in shop.k8s.data.json.
apiVersion: core.openfeature.dev/v1beta1
kind: FeatureFlag
metadata:
  name: bicycle-shop
spec:
  flagSpec:
    flags:
      free-delivery:
        state: ENABLED
        # Kubernetes reads a bare on, off or NO as a boolean. Take some quotes away to see the warning.
        variants: {"on": true, "off": false}
        defaultVariant: "off"
        targeting:
          if:
            - and:
                - in: [{var: country}, [SE, "NO", DK]]
                - ">=":
                    - var: basket.total
                    - "*": [12, 50]
            - "on"
            - "off"
      checkout:
        state: ENABLED
        variants: {classic: 1, one-page: 2}
        defaultVariant: classic
        targeting:
          if:
            - $ref: is-staff
            - one-page
            - null
    $evaluators:
      is-staff:
        ends_with: [{var: email}, "@example.com"]
